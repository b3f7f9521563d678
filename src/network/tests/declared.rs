use super::{assert_refusals, links};
use crate::network::Network;

fn graphml(keys: &str, default: &str, body: &str) -> String {
    format!(
        "\n<?xml version='1.0' encoding='utf-8'?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\" \
         xmlns:y=\"http://www.yworks.com/xml/graphml\">{keys}\n<graph {default}>\n{body}</graph></graphml>"
    )
}

const NODES: &str = r#"<node id="a"/><node id="b"/><node id="c"/>"#;
const DIRECTED: &str = r#"edgedefault="directed""#;
const UNDIRECTED: &str = r#"edgedefault="undirected""#;

#[test]
fn graphml_is_read_with_its_directions_labels_and_groups() {
    let edges = r#"<edge source="a" target="b" directed="true"/><edge source="c" target="b"/>"#;
    assert_eq!(links(&graphml("", UNDIRECTED, &format!("{edges}{NODES}"))), "a>b, b=c");
    assert_eq!(links(&graphml("", DIRECTED, &format!("{NODES}{edges}"))), "a>b, b<c");

    let labelled = |attribute: &str, labels: [&str; 3]| {
        let key = format!(r#"<key id="d" for="node" attr.name="{attribute}"/>"#);
        let node = |(id, label)| format!(r#"<node id="{id}"><data key="d">{label}</data></node>"#);
        let nodes: String = [0, 1, 5].into_iter().zip(labels).map(node).collect();
        links(&graphml(&key, UNDIRECTED, &(nodes + r#"<edge source="0" target="5"/>"#)))
    };
    assert_eq!(labelled("name", ["R&amp;D", "New\n York", "Boise"]), "Boise=R&D, New York");
    assert_eq!(labelled("label", ["None", "None", "Boise"]), "0=5, 1");

    let node = |id: &str, label: &str| {
        format!(
            r#"<node id="{id}"><data key="g"><y:ShapeNode><y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>"#
        )
    };
    let edge = |from: &str, to: &str, source: &str, target: &str| {
        format!(
            r#"<edge source="{from}" target="{to}"><data key="e"><y:PolyLineEdge><y:Arrows source="{source}" target="{target}"/></y:PolyLineEdge></data></edge>"#
        )
    };
    let group = format!(
        r#"<node id="n0"><graph {DIRECTED}>{}{}</graph></node>"#,
        node("n0::n0", "a"),
        node("n0::n1", "b")
    );
    let drawing = [
        group,
        node("n1", "c"),
        edge("n0::n0", "n0::n1", "none", "none"),
        edge("n0::n0", "n1", "standard", "none"),
        edge("n0::n1", "n1", "none", "delta"),
    ];
    assert_eq!(links(&graphml("", DIRECTED, &drawing.concat())), "a=b, a<c, b>c");
    let to_the_group =
        graphml("", DIRECTED, &(drawing.concat() + &edge("n1", "n0", "none", "none")));
    assert_refusals(&[(&to_the_group, "ends at the group \"n0\"")]);
}

#[test]
fn gml_is_read_with_its_directions_labels_and_groups() {
    let nodes = "node [ id 0 label \"c\" ] node [ id 1 label \"Z&#252;rich [1] & co\" ]\nnode [ id 7 label \"a\" x -1.5E3 ]";
    let with = |head: &str, more: &str| {
        links(&format!("{head} {nodes} edge [ source 7 target 0 {more} ] edge[source 0 target 1]]"))
    };
    assert_eq!(with("# a map\ngraph [", ""), "Zürich [1] & co=c, a=c");
    assert_eq!(
        with("Creator \"igraph\"\nVersion 1\ngraph\n[ directed 1", ""),
        "Zürich [1] & co<c, a>c"
    );
    assert_eq!(with("graph [", "directed 1"), "Zürich [1] & co=c, a>c");
    let yed = "Creator \"yFiles\" graph [ directed 1 node [ id 9 isGroup 1 ]";
    for (graphics, link) in
        [("", "a=c"), ("sourceArrow \"standard\"", "a<c"), ("arrow \"last\"", "a>c")]
    {
        assert!(with(yed, &format!("graphics [ {graphics} ]")).ends_with(link), "{graphics}");
    }
    let zoo = Network::parse("graph [ node [ id 0 label \"None\" hyperedge 1 ] node [ id 1 ] ]");
    assert!(zoo.unwrap().warnings[0].contains("\"0\" is marked as a junction"));
}

#[test]
fn a_bad_graphml_or_gml_file_gets_its_line_and_cause() {
    let with = |default, body: &str| graphml("", default, &format!("{NODES}\n{body}"));
    assert_refusals(&[
        (&with("", r#"<edge source="a" target="b"/>"#), "line 6: nothing says whether"),
        (&with(DIRECTED, r#"<edge source="a" target="z"/>"#), "line 6: this edge's target, \"z\""),
        (&with(DIRECTED, r#"<edge source="a"/>"#), "has no target"),
        (&with(DIRECTED, r#"<node id="a"/>"#), "line 6: a second node has the id"),
        (&with(DIRECTED, "<hyperedge/>"), "line 6: a <hyperedge>"),
        (&with(DIRECTED, "</graph><graph>"), "expected one <graph>, found 2"),
        (&with(DIRECTED, "<edge>"), "not well-formed"),
        (&with(DIRECTED, &"<a b='/>'>".repeat(100_000)), "nested more than 64 deep"),
        ("<?xml version=\"1.0\"?><gexf/>", "this XML is GEXF"),
        ("graph [\nnode [ id 0 ]\nedge [ source 0 target 1 ] ]", "line 3: this edge's target"),
        ("graph [\nnode [ label \"a\" ] ]", "line 2: this node has no id"),
        ("graph [\nnode [ id 0 ]", "ends before a closing"),
        ("graph [\nnode [ id ] ]", "line 2: \"id\" has no value"),
        (&"graph [ ".repeat(100_000), "nested more than 64 deep"),
    ]);
}
