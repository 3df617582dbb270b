//! Values and expressions.

use residua::Description;

use super::check;

#[test]
fn constants_lists_and_trees() {
    check(
        "",
        "
        X = 'Peter', Y = für, Z = 3 ==> X = 'Peter', Y = für, Z = 3
        3 = '3' ==> no
        [] = '[]' ==> no
        [a, b | T] = [X, Y, c] ==> T = [c], X = a, Y = b
        [a] = [a, b] ==> no
        F(a) = f(X) ==> F = f, X = a
        f(a) = f(a, _) ==> no
        f(a) = {} ==> no",
    );
}

#[test]
fn disjunctions_of_atoms() {
    check(
        "",
        "
        X = /nom, acc, dat/ & /dat, gen, acc/ ==> X = /acc, dat/
        X = /nom, acc/ & /acc, dat/ ==> X = acc
        /nom, acc/ = /dat, gen/ ==> no
        X = ~/gen/ & ~/dat/ ==> X = ~/dat, gen/
        X = /nom, acc, dat/ & ~/dat/ ==> X = /acc, nom/
        X = /1, 2/ & ~/1/ ==> X = 2
        ~/a/ = a ==> no
        ~/a/ = [] ==> no
        ~/a/ = f(b) ==> no
        ~/a/ = {} ==> no",
    );
}

#[test]
fn structures_are_re_entrant_and_may_be_cyclic() {
    check(
        "",
        "
        X = {num: sg} & {case: nom} ==> X = {case: nom, num: sg}
        {agr: {num: sg}} = {agr: {num: pl}} ==> no
        X = {a: _S, b: _S}, <X a f> = 1, Y = <X b f> ==> X = {a: _1 & {f: 1}, b: _1}, Y = 1
        X = {f: X} ==> X = _1 & {f: _1}
        _X = {f: _X}, _Y = {f: {f: _Y, g: a}}, _X = _Y, Z = <_X g> ==> Z = a
        _X = [a | _X], _Y = [a, a | _Y], _X = _Y ==> true
        _X = [a | _X], _Y = [a, b | _Y], _X = _Y ==> no",
    );
}

#[test]
fn an_instance_lasts_while_some_type_admits_its_features() {
    let types = "type word {form}. type nominal {case}. type verb < word {tense}.
        type noun < word, nominal {gender}. type pronoun < word, nominal {person}.";
    check(
        types,
        "
        X = word{form: a} ==> X = word{form: a}
        X = word{tense: past} ==> X = verb{tense: past}
        X = nominal{} & {gender: f, form: a} ==> X = noun{form: a, gender: f}
        X = word{} & nominal{} ==> X = nominal{} & word{}
        X = word{} & nominal{} & {person: 1} ==> X = pronoun{person: 1}
        X = word{tense: past, case: nom} ==> no
        verb{} = nominal{} ==> no",
    );
}

#[test]
fn paths() {
    check("", "
        <X agr num> = sg ==> X = {agr: {num: sg}}
        <X F num> = sg, F = agr ==> X = {agr: {num: sg}}, F = agr
        <X F> = a ==> true where <X F> = a
        <X f> = a, X = [] ==> no
        _X = {comp: {obj: b}, obj: a}, <_X comp* obj> = Y, Y = /a, b/, <_X comp comp> = end ==> Y = a ;; Y = b
        _X = {comp: no, xcomp: {obj: b, comp: no, xcomp: no}}, <_X (comp|xcomp)+ obj> = Y ==> Y = b");
}

#[test]
fn general_disjunctions_and_precedence() {
    check(
        "",
        "
        X = {f(a), [b]} ==> X = f(a) ;; X = [b]
        X = {{f: a}, {f: b}}, <X f> = b ==> X = {f: b}
        X = {a} ==> X = a
        (X = a ; X = b, Y = c) ==> X = a ;; X = b, Y = c
        X = [a] ++ [b] & [Y | _] ==> X = [a, b], Y = a",
    );
}

#[test]
fn a_template_describes_an_object() {
    let templates =
        "third :- <* per> = 3. third_sg :- third, <* num> = sg. case(C) :- <* case> = C.";
    check(
        templates,
        "
        X = !third_sg ==> X = {num: sg, per: 3}
        X = {subj: !third & !case(nom)} ==> X = {subj: {case: nom, per: 3}}
        third ==> * = {per: 3}
        !third = {per: 1} ==> no",
    );
}

#[test]
fn subsumption_takes_sharing_into_account_and_not_names() {
    let value = |text: &str| {
        let mut solutions = Description::default()
            .solve(&format!("X = {text}"))
            .unwrap();
        solutions.next().unwrap().unwrap().get("X").unwrap()
    };
    for (general, special) in [
        ("{a: _, b: _}", "{a: S, b: S}"),
        ("{a: {}, b: {}}", "{a: S & {}, b: S}"),
        ("/a, b/", "a"),
        ("~/a/", "/b, c/"),
        ("{f: {f: _}}", "S & {f: S}"),
    ] {
        assert!(value(general).subsumes(&value(special)), "{general}");
        assert!(!value(special).subsumes(&value(general)), "{special}");
    }
    assert_eq!(value("f(A, B, A)"), value("f(B, C, B)"));
}
