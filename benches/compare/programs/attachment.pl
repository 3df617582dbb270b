% A left-recursive DCG with attachment ambiguity. Each derivation builds a tree of its own, so
% tabled Prolog finds as many answers as there are derivations.

:- table s//1, np//2, nominal//2, vp//2, pp//1.

s(s(NP, VP)) --> np(Number, NP), vp(Number, VP).
np(Number, np(Det, Nominal)) --> det(Number, Det), nominal(Number, Nominal).
np(Number, np(NP, PP)) --> np(Number, NP), pp(PP).
nominal(Number, Noun) --> noun(Number, Noun).
nominal(Number, nominal(Adjective, Nominal)) --> adjective(Adjective), nominal(Number, Nominal).
vp(Number, vp(Verb, NP)) --> verb(Number, Verb), np(_, NP).
vp(Number, vp(VP, PP)) --> vp(Number, VP), pp(PP).
pp(pp(Preposition, NP)) --> preposition(Preposition), np(_, NP).

det(_, the) --> [the].
det(sg, a) --> [a].
noun(sg, owl) --> [owl].
noun(pl, owls) --> [owls].
noun(sg, hill) --> [hill].
noun(sg, tree) --> [tree].
adjective(small) --> [small].
adjective(old) --> [old].
verb(sg, sees) --> [sees].
preposition(near) --> [near].
preposition(on) --> [on].
