% Deterministic list work. Both systems read this file.

app([], Back, Back).
app([First | Front], Back, [First | Whole]) :- app(Front, Back, Whole).

nrev([], []).
nrev([First | Rest], Reversed) :- nrev(Rest, Front), app(Front, [First], Reversed).

% Naive reverse of a list of N cells: about N * N / 2 inferences.
reversal(N, Length) :- length(List, N), nrev(List, Reversed), length(Reversed, Length).

% Appends a list of N cells to what has been built so far, eight times.
appending(N, Length) :-
    length(List, N),
    pile([_, _, _, _, _, _, _, _], List, [], Whole),
    length(Whole, Length).

pile([], _, Whole, Whole).
pile([_ | Times], List, Before, Whole) :- app(List, Before, After), pile(Times, List, After, Whole).
