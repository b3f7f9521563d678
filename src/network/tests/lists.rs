use super::{assert_refusals, links};
use crate::network::Network;

#[test]
fn an_arrow_points_at_the_node_that_hears() {
    let arrows = [
        ("0>1", "-> --> ---> => ==> > >> ->> ~> -|> –> → ⟶ ⇒ ➡\u{fe0f}"),
        ("0<1", "<- <-- <= <== < << <|- ← ⟵ ⇐"),
        ("0=1", "<-> <--> <=> <> -- --- - – — ↔ ⇔ ⇄"),
    ];
    for (link, arrows) in arrows {
        for arrow in arrows.split(' ') {
            for text in [
                format!("0 {arrow} 1"),
                format!("0{arrow}1;"),
                format!("0,{arrow},1"),
                format!("to,from\n\"0\" {arrow} \"1\" # <- see -> here"),
                format!("from to metres\n0 {arrow} 1 30"),
                format!("from,link,to\n0,{arrow},1"),
            ] {
                assert_eq!(links(&text), link, "{text}");
            }
        }
    }
    assert_eq!(links("a -> b <- c -- d\n<a, d>"), "a>b, a=d, b<c, c=d");
    assert_eq!(links("left wing <- rack-2"), "left wing<rack-2");
    assert_refusals(&[
        ("0 1\n1 >-< 2", "line 2: it is not clear which way"),
        ("0 -< 1", "not clear"),
        ("0 ↛ 1", "not clear"),
        ("0 1\n1 2\n-> 1 2", "line 3"),
        ("0 1\n1 2\n1 2 <-", "line 3"),
        ("a-b-c", "found 1 fields"),
        ("a -> b [dir=back]", "line 1: expected two nodes"),
    ]);
}

#[test]
fn tables_are_read_as_spreadsheets_and_data_libraries_write_them() {
    for text in [
        "source,target\nleft wing,nose\nnose,tail\n",
        "left wing, nose\nnose, tail\n",
        "left wing\tnose\nnose\ttail\n",
        "\"left wing\" nose\n'nose' “tail”\n",
        "sep=;\nTarget;Weight;Source\nnose;0,5;left wing\ntail;2;nose\n;;\n",
        ",source,target\n0,left wing,nose\n1,nose,tail\n",
        ",0,1\n0,left wing,nose\n1,nose,tail\n",
        "\"\",\"V1\",\"V2\"\n\"1\",\"left wing\",\"nose\"\n\"2\",\"nose\",\"tail\"\n",
        "Cables, as built\n\nnote,From node,To node\n\"a, \"\"b\"\" -> c\n#2\",left wing,nose\n,nose,tail\n",
        "source,target,note\nleft wing,nose,50% done, see {3}\n# none,here,no\nnose,tail\nsource,target,note\n",
        "#,from,to\n1,left wing,nose\n2,nose,tail\n",
        "| from | to | m |\n|:--|---|--:|\n| left wing | nose | 2 |\n| nose | tail | 3 |\n",
        "# from,to,length\nleft wing,nose,2\nnose,tail,3\n",
        "left wing,nose,2\nnose,tail,3\n",
        "u,v\nleft wing,nose\nnose,tail\n",
        "\"left wing,nose\"\n\"nose,tail\"\n",
        ",left wing,nose,tail\nleft wing,0,1,0\nnose,1,0,1\ntail,0,1,0\n",
        "nose;tail;left wing\n0;2,5;1\n2,5;0;0\n1;0;0\n",
        "\"left wing\" \"nose\" \"tail\"\n\"left wing\" 0 1 0\n\"nose\" 1 0 1\n\"tail\" 0 1 0\n",
        "The rig,,,\n,tail,nose,left wing\nleft wing,,x,\nnose,x,,\ntail,,,\n",
    ] {
        assert_eq!(links(text), "left wing=nose, nose=tail", "{text}");
    }
    assert_eq!(links("\"Boise, ID\",\"rack #2\"\nbob's,rack#3"), "Boise, ID=rack #2, bob's=rack#3");
    assert_eq!(links("n3 node-1\nnode-1 node-2\nnode-2 n3"), "n3=node-1, n3=node-2, node-1=node-2");
    assert_eq!(links("a b\nb tail\ntail head\nhead a"), "a=b, a=head, b=tail, head=tail");
}

#[test]
fn weights_and_matrices_of_numbered_nodes_are_told_from_each_other() {
    for text in [
        "0 1 1.0\n0 2 2.0\n1 2 1.0\n",
        "0 1 1\n0 2 1\n1 2 1\n",
        "0,1,40\n0,2,2\n1,2,7\n",
        "0 1 1\n1 0 1\n1 1 0\n",
        "0.0e+00 2.5e+00 1.0e+00\n2.5e+00 0.0e+00 1.0e+00\n1.0e+00 1.0e+00 0.0e+00\n",
        ",0,1,2\n0,0.0,1.0,1.0\n1,1.0,0.0,1.0\n2,1.0,1.0,0.0\n",
        "0,1,2\nFalse,True,True\nTrue,False,True\nTrue,True,False\n",
    ] {
        assert_eq!(links(text), "0=1, 0=2, 1=2", "{text}");
    }
}

#[test]
fn a_column_or_a_corner_can_give_directions() {
    for text in [
        "Source,Target,Type,Id\n0,1,Directed,0\n1,2,Undirected,1\n",
        "target,source,directed\n1,0,TRUE\n1,2,FALSE\n",
        "from to direction\n1 0 back\n1 2 both\n",
        "from,to,bidirectional\n0,1,no\n1,2,yes\n",
        "from\\to,0,1,2\n0,0,1,0\n1,0,0,1\n2,0,1,0\n",
        "to\\from,0,1,2\n0,0,0,0\n1,1,0,1\n2,0,1,0\n",
    ] {
        assert_eq!(links(text), "0>1, 1=2", "{text}");
    }
}

#[test]
fn what_could_mean_two_things_is_refused_or_warned_of() {
    assert_refusals(&[
        ("0 1 2\n1 2 3\n2 3 0\n3 0 1\n", "line 1: expected two nodes"),
        ("0,0,1\n1,0,2\n2,1,2\n3,2,3\n", "line 1: expected two nodes"),
        ("0 1 2 3\n1 0 2 3\n2 0 1 3\n3 0 1 2\n", "line 1: expected two nodes"),
        ("0 1, 2 3\n", "found 4 fields"),
        ("0 1 1.5\n0 2 0.0\n", "line 2: with weight \"0.0\""),
        ("from,to,status\n0,1,up\n\n0,2,down\n", "line 4: with status \"down\""),
        ("from,to,direction\n0,1,in\n", "does not say which way"),
        ("from,to,source,target\n0,1,2,3\n", "any of the columns"),
        ("from,to,note\n0,1,\"long\n1,2,\n2,3,\n", "line 2: a \" in this row is never closed"),
        ("from,to,note\n0,,x\n", "line 2: a node is missing"),
        ("note,from,to\nlong, red,0,1\n", "line 2: expected 3 fields, found 4"),
        ("from,to,note\na,#N/A,x\n", "spreadsheet's error"),
        ("a b\nfrom to\na c\nb c\n", "line 1: this looks like a link"),
        ("# Directed graph: x.txt\n0\t1\n", "line 1: this says that links work one way"),
        ("0 1 0\n0 0 1\n0 1 0\n", "line 1: the matrix links 0 to 1 but not back"),
        (",a,b,c\na,0,1,?\nb,1,0,1\nc,1,1,0\n", "line 2: the matrix has \"?\""),
        ("{\"nodes\": [], \"links\": []}", "this is JSON"),
        ("*Vertices 2\n1 \"a\"\n", "this is Pajek"),
    ]);
    let warnings = |text: &str| Network::parse(text).unwrap().warnings;
    let core: String = (0..16).map(|pair| format!("{} {}\n", pair / 4, pair % 4)).collect();
    assert_eq!(warnings(&core), [""; 0]);
    assert!(warnings(&(core + "0 4\n"))[0].contains("write `0 -> 4` for one way"));
    assert!(warnings("node1 node2\nnode1 node3\n")[0].contains("not as headings"));
    assert!(warnings("sender,receiver\n0,1\n")[0].contains("the headings name a sender"));
}
