using static Pdes.Hosting.Tests.Data.ModelData;

namespace Pdes.Hosting.Tests.Data;

/// <summary>Edge lists, traced by hand or against lists that are built the plain way.</summary>
public sealed class GraphTests
{
    const string Path = "0:2,1 1:0 2:0";

    [TestCase("0,2\n1,0\n", "", Path, "")]
    [TestCase("a,b\n0,2\n1,0\n", "", Path, "")]
    [TestCase("My graph\n\na;b\r\n0;2\r\n1;0\r\n", "", Path, "Title 1")]
    [TestCase("# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n0\t2\n1 0\n", "", Path, "Comment 2")]
    [TestCase("0 2 {}\n1 0 {'a': 1}\n", "", Path, "")]
    [TestCase(",0,1\n0,0.0,2.0\n1,1.0,0.0\n", "", Path, "")]
    [TestCase("id,Target,Source\n7,2,0\n8,0,1\n", "directed = true", "0:2 1:0 2:", "")]
    [TestCase("n,p,q\n7,2,0\n8,0,1\n", "from = 'q', to = 'p'", Path, "")]
    [TestCase("0,2\n2,0\n1,1\n1,0\n0,2\n", "", Path, "Duplicate 2, SelfLoop 1")]
    [TestCase("1 2\n2 3\n3 5\n6 10\n", "directed = true", "1:2 2:3 3:5 5: 6:10 10:", "")]
    [TestCase("%%MatrixMarket matrix\n3 3 2\n1 3\n2 1\n", "", "1:3,2 2:1 3:1", "Comment 1")]
    [TestCase("90000000000,5\n", "", "5:90000000000 90000000000:5", "")]
    [TestCase("007,7\n7,8\n", "", "007:7 7:007,8 8:7", "")]
    [TestCase("New York,Oslo\nOslo,Total\n", "", "New York:Oslo Oslo:New York,Total Total:Oslo", "")]
    [TestCase("from,to\nx,y\n", "", "x:y y:x", "")]
    [TestCase("who,whom\nx,y\n", "header = true", "x:y y:x", "")]
    [TestCase("who,whom,km\nx,y,2\n", "weight = 3", "x:y=2 y:x=2", "")]
    [TestCase("a,b,weight\n0,1,-2.5\n1,0,-2.5\n", "", "0:1=-2.5 1:0=-2.5", "Duplicate 1")]
    [TestCase("0 1 0,5\n1 0 2,25\n", "weight = 3, duplicates = 'sum'", "0:1=2.75 1:0=2.75", "Duplicate 1")]
    [TestCase("0,1\n0,1\n", "duplicates = 'keep'", "0:1,1 1:0,0", "")]
    public void An_edge_list_is_read_however_it_is_saved(string text, string hints, string lists, string skips)
    {
        var read = Read(text, hints, keys => keys.Graph("data"));
        Assert.That(Show(read.Value), Is.EqualTo(lists));
        Assert.That(read.Summary.Skips(), Is.EqualTo(skips));
    }

    [TestCase("who,whom\nx,y\n", "", "data.csv:1: 'who,whom' could be a header or an edge")]
    [TestCase("0,1\n1,2\n2,3\nTotal,6\n", "", "data.csv:4: 'Total,6' has 'Total' for a node")]
    [TestCase("O,1\n1,2\n2,3\n", "", "data.csv:1:")]
    [TestCase(",1\n1,2\n2,3\n", "", "data.csv:1:")]
    [TestCase("0,1\n1,2\n2\n", "", "data.csv:3: '2' has no node in column 2")]
    [TestCase("0 1\n1 2 3 4\n2 3\n", "", "data.csv:2: '1 2 3 4' has 4 cells")]
    [TestCase("0,1,2\n1,2,\n", "weight = 3", "data.csv:2: '1,2,' has no number")]
    [TestCase("0,1,2\n1,0,3\n", "weight = 3", "data.csv:2: this edge is on line 1 too")]
    [TestCase("a,b\n0,1\n", "weight = 'km'", "no column 'km'")]
    [TestCase("# nothing\n", "", "has no edges")]
    [TestCase("1\n2\n", "", "needs two columns")]
    public void What_is_doubtful_is_refused(string text, string hints, string message) =>
        AssertRefused(() => Read(text, hints, keys => keys.Graph("data")), message);

    [Test]
    public void A_large_graph_has_its_neighbours_in_the_order_of_the_file([Values] bool isDirected)
    {
        const int Nodes = 20_000;
        var random = new Random(1);
        (int From, int To)[] edges =
            [.. Enumerable.Range(0, 5 * Nodes).Select(at => (at % Nodes, random.Next(random.Next(Nodes))))];
        List<int>[] lists = [.. Enumerable.Range(0, Nodes).Select(_ => new List<int>())];
        foreach ((int from, int to) in edges)
        {
            if (from == to || lists[from].Contains(to)) continue;
            lists[from].Add(to);
            if (!isDirected) lists[to].Add(from);
        }

        string text = string.Join('\n', edges.Select(edge => $"{edge.From},{edge.To}"));
        var read = Read(text, "", keys =>
        {
            Graph graph = keys.Graph("data", isDirected);
            Assert.That(graph.Arcs().SequenceEqual(lists.SelectMany((list, from) => list.Select(to => (from, to)))));
            Assert.That((graph.Find("12345"), graph.Find("x")), Is.EqualTo(((int?)12345, (int?)null)));
            return graph;
        });
        GC.Collect();
        GC.WaitForPendingFinalizers();
        Assert.That(lists.Index().All(list => read.Value.Neighbours(list.Index).SequenceEqual([.. list.Item])));
        Assert.That(read.Summary.Rows + read.Summary.SkippedCount, Is.EqualTo(edges.Length));
    }

    static string Show(Graph graph)
    {
        string Arc(int node, int at) =>
            graph.NameOf(graph.Neighbours(node)[at]) + (graph.HasWeights ? $"={graph.Weights(node)[at]}" : "");
        string List(int node) => string.Join(',', Enumerable.Range(0, graph.Degree(node)).Select(at => Arc(node, at)));
        string Node(int node) => $"{graph.NameOf(node)}:{List(node)}";
        return string.Join(' ', Enumerable.Range(0, graph.NodeCount).Select(Node));
    }
}
