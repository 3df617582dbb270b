% Counts parses in SWI-Prolog: swipl counting.pl -- tabled|dug GRAMMAR SENTENCES
%
% A DUG is translated by Steimann and Brzoska's scheme: a dependent is accepted from anywhere in
% the sentence, and then its rule is called. Each word is looked up once, beforehand.

:- op(1200, xfx, :>), op(650, fy, ?), op(650, fy, ==>).
:- style_check(-discontiguous).
:- set_prolog_flag(table_space, 8 000 000 000).
:- initialization(main, main).

term_expansion((Head :> Body), (Call :- Goals)) :-
    threaded(Head, Before, After, Call),
    dependents(Body, Before, After, Goals).

threaded(Term, Before, After, Call) :-
    Term =.. Parts, append(Parts, [Before, After], All), Call =.. All.

dependents([], Before, After, Before = After) :- !.
dependents((A, B), Before, After, (First, Second)) :- !,
    dependents(A, Before, Between, First), dependents(B, Between, After, Second).
dependents(Named as _, Before, After, Goal) :- !, dependents(Named, Before, After, Goal).
dependents(? Optional, Before, After, (Goal ; Before = After)) :- !,
    dependents(Optional, Before, After, Goal).
dependents(==> Rule, Before, After, Call) :- !, threaded(Rule, Before, After, Call).
dependents(Word, Before, After, (accept(Word, Before, Between), Call)) :-
    threaded(Word, Between, After, Call).

accept(Word, [Readings | Rest], Rest) :- member(Word, Readings).
accept(Word, [Other | Words], [Other | Rest]) :- accept(Word, Words, Rest).

count(tabled, Words, Count) :-
    abolish_all_tables,
    aggregate_all(count, phrase(s(_), Words), Count).
count(dug, Words, Count) :-
    maplist([Form, Readings]>>findall(Term, lexeme(Form, Term), Readings), Words, Sentence),
    aggregate_all(count, s(Sentence, []), Count).

main([Kind, Grammar, File]) :-
    load_files(Grammar, []),
    read_file_to_string(File, Text, []), split_string(Text, "\n", "", Lines),
    findall(Words, (member(Line, Lines), Line \== "", atomic_list_concat(Words, ' ', Line)), Sentences),
    count(Kind, [], _),
    statistics(cputime, T0),
    maplist(count(Kind), Sentences, Counts),
    statistics(cputime, T1),
    maplist(writeln, Counts),
    T is T1 - T0, format("parse_s=~6f~n", [T]).
