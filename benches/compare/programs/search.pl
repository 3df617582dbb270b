% Search. Both systems read this file.

queens(Queens) :- place([1, 2, 3, 4, 5, 6, 7, 8], [], Queens).

place([], Queens, Queens).
place([Row | Rows], Placed, Queens) :-
    select(Queen, [Row | Rows], Others),
    safe(Placed, Queen, 1),
    place(Others, [Queen | Placed], Queens).

safe([], _, _).
safe([Other | Others], Queen, Distance) :-
    Queen =\= Other + Distance,
    Queen =\= Other - Distance,
    Further is Distance + 1,
    safe(Others, Queen, Further).

% h(Colour, Nation, Pet, Drink, Smoke)
zebra(Owner) :-
    Houses = [h(_, norwegian, _, _, _), _, h(_, _, _, milk, _), _, _],
    member(h(red, english, _, _, _), Houses),
    member(h(_, spanish, dog, _, _), Houses),
    member(h(green, _, _, coffee, _), Houses),
    member(h(_, ukrainian, _, tea, _), Houses),
    before(h(ivory, _, _, _, _), h(green, _, _, _, _), Houses),
    member(h(_, _, snails, _, old_gold), Houses),
    member(h(yellow, _, _, _, kools), Houses),
    beside(h(_, _, _, _, chesterfield), h(_, _, fox, _, _), Houses),
    beside(h(_, _, _, _, kools), h(_, _, horse, _, _), Houses),
    member(h(_, _, _, juice, lucky_strike), Houses),
    member(h(_, japanese, _, _, parliament), Houses),
    beside(h(_, norwegian, _, _, _), h(blue, _, _, _, _), Houses),
    member(h(_, Owner, zebra, _, _), Houses),
    member(h(_, _, _, water, _), Houses).

before(Left, Right, [Left, Right | _]).
before(Left, Right, [_ | Houses]) :- before(Left, Right, Houses).

beside(A, B, Houses) :- before(A, B, Houses).
beside(A, B, Houses) :- before(B, A, Houses).
