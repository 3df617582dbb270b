% The parts of speech of Universal Dependencies.

tag('ADJ').   tag('ADP').  tag('ADV').   tag('AUX').   tag('CCONJ'). tag('DET').
tag('INTJ').  tag('NOUN'). tag('NUM').   tag('PART').  tag('PRON').  tag('PROPN').
tag('PUNCT'). tag('SCONJ'). tag('SYM').  tag('VERB').  tag('X').

% What can come before a tag.
previous(none).
previous(Tag) :- tag(Tag).
