% A file as a course might hand it out. Each `case/1` clause is a query whose answers are compared.
:- use_module(library(lists)).
:- use_module(library(dcg/basics)).
:- set_prolog_flag(double_quotes, codes).
:- op(500, xfy, &), op(510, xfy, =>>).
:- dynamic learnt/2.
:- discontiguous case/1.

sentence(P) --> noun_phrase(N, X, Q, P), verb_phrase(N, X, Q).
noun_phrase(N, X, Q, P) --> determiner(N, X, R, Q, P), noun(N, X, S), relative(N, X, S, R).
noun_phrase(sg, X, P, P) --> [X], { memberchk(X, [ada, max]) }.
relative(N, X, S, S & R) --> [that], verb_phrase(N, X, R).
relative(_, _, S, S) --> [].
verb_phrase(N, X, P) --> word(N, V, 1), { P =.. [V, X] }.
verb_phrase(N, X, P) --> word(N, V, 2), { Q =.. [V, X, Y] }, noun_phrase(_, Y, Q, P).
determiner(sg, x, R, Q, all(R =>> Q)) --> [every].
determiner(_, y, R, Q, some(R & Q)) --> [some].
noun(N, X, P) --> [W], { ( atom_concat(S, s, W) -> N = pl ; S = W, N = sg ), kind(S), P =.. [S, X] }.
word(N, V, Arity) --> [W], { ( verb(V, Arity) ; learnt(V, Arity) ), form(N, V, W) }.
form(pl, V, V).
form(sg, V, W) :- atom_concat(V, s, W).
kind(owl). kind(cat).
verb(sleep, 1). verb(see, 2).
go :- read(S), phrase(sentence(P), S), print(P), nl.

case(P) :- phrase(sentence(P), [every, owl, that, sees, ada, sees, some, cats]).
case(P-R) :- sentence(P, [some, owls, see, some, cat, that, sleeps], R).

tokens(Ts) --> blanks, ( token(T) -> { Ts = [T|More] }, tokens(More) ; { Ts = [] } ).
token(T) --> ( integer(N) -> { T = N } ; [C], { char_code(T, C) } ).
expr(V) --> term(A), more(A, V).
more(A, V) --> [*], term(B), { C is A * B }, more(C, V).
more(V, V) --> [].
term(V) --> [V], { number(V) } | ['('], expr(V), [')'].
letters([C|Cs]) --> [C], { code_type(C, alpha) }, letters(Cs).
letters([]) --> [].
prime(N) :- N > 1, M is N - 1, \+ ( between(2, M, D), N mod D =:= 0 ).
age(ada, 3). age(max, 5). age(noor, 3).
aged(A, Names) :- bagof(N, age(N, A), Names).

case(V) :- phrase(tokens(Ts), "12 * (3 * 4) "), phrase(expr(V), Ts).
case(W) :- once(phrase(letters(Cs), "owl 1", _)), atom_codes(W, Cs).
case(Ps) :- findall(P, ( between(1, 20, P), prime(P) ), Ps).
case(A-Ns) :- aged(A, Ns).
case(As) :- setof(A, N^age(N, A), As).
case(N) :- aggregate_all(count, age(_, 3), N).
case(yes) :- forall(age(_, A), A > 2).
case(X) :- ( age(X, 3) *-> true ; X = nobody ).
case(X) :- G = ( age(Y, 5) -> X = Y ; X = nobody ), call(G).
case(L) :- maplist(succ, [1, 2], M), foldl(plus, M, 0, S), include(prime, [S, 6|M], L).
case(X) :- member(E, [7 / 2, 6 / 2, -7 // 2, -7 mod 2, -7 rem 2, 2 ** -1, 2 ^ 70, round(2.5), 5 >> 1]), X is E.
case(L) :- msort([b, [], 1, a, 1.0, 'A', f(x), [a], g(a, b), b], L).
case(L) :- sort([c, a, c], A), keysort([2-a, 1-b, 2-c], B), flatten([A, [B]], L).
case(A+B) :- atom_concat(A, B, ab).
case(B-S) :- sub_atom(owls, B, 2, _, S).
case(L) :- atomic_list_concat(L, -, 'a-b').
case([N, A, U, L]) :- atom_number('1.5', N), atom_chars(A, [o, x]), upcase_atom(A, U), atom_length(A, L).
case(N-A) :- functor(T, f, 2), T = f(a, b), arg(N, T, A).
case(N-X) :- nth1(N, [a, b], X).
case([D, S, U, R]) :- delete([a, b, a], a, D), subtract([a, b], [b], S), union([a], [b, a], U), reverse(U, R).
case(C-T) :- member(C, [a, 'Z', '1', ' ', '_']), member(T, [alnum, csym, digit, space, upper, punct]), char_type(C, T).
