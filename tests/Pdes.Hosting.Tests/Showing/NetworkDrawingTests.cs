using System.Xml.Linq;
using Pdes.Hosting.Documents.Networks;

namespace Pdes.Hosting.Tests.Showing;

public sealed class NetworkDrawingTests
{
    [Test]
    public void Only_the_edge_that_closes_a_cycle_leads_back()
    {
        NetworkNode[] nodes = [Node("c"), Node("b"), Node("a")];
        NetworkEdge[] edges =
            [new("c", "a", ""), new("a", "c", ""), new("a", "b", ""), new("b", "c", ""), new(null, "a", "")];
        NetworkLayout layout = NetworkSvg.Fitted(new("", nodes, edges));
        Assert.That(layout.Nodes.OrderBy(node => node.Value.Left).Select(node => node.Key), Is.Ordered);
        Assert.That(layout.Courses.Single(course => course.LeadsBack).Edge, Is.EqualTo(edges[0]));
    }

    [Test]
    public void Nothing_in_a_random_network_overlaps_or_leaves_the_picture([Values(1, 2, 4, 7, 12, 20, 40)] int size)
    {
        var random = new Random(size);
        NetworkNode[] nodes = [.. Enumerable.Range(0, size).Select(index => Node($"n{index}"))];
        string? AnyEnd() => nodes.ElementAtOrDefault(random.Next(size + 1 + size / 4))?.Name;
        NetworkEdge[] edges =
        [
            .. Enumerable.Range(0, 3 * size)
                .Select(_ => new NetworkEdge(AnyEnd(), AnyEnd(), new('x', random.Next(6))))
                .Where(edge => (edge.From ?? edge.To) is not null),
        ];
        foreach (bool isSideways in (bool[])[true, false])
        {
            var layout = new NetworkLayout(new("", nodes, edges), isSideways);
            Box[] boxes = [.. layout.Nodes.Values, .. layout.Courses.Select(course => course.Label).OfType<Box>()];
            var overlaps = boxes.SelectMany((one, index) => boxes.Take(index).Where(other => Touch(one, other)));
            Assert.That(overlaps, Is.Empty);
            Assert.That(boxes.Min(box => Math.Min(box.Left, box.Top)), Is.Positive);
            Assert.That(boxes.Max(box => box.Left + box.Width), Is.LessThan(layout.Width));
            Assert.That(boxes.Max(box => box.Top + box.Height), Is.LessThan(layout.Height));
        }
    }

    [Test]
    public void A_long_chain_runs_down_the_page()
    {
        NetworkNode[] nodes = [.. Enumerable.Range(0, 40).Select(index => Node($"n{index}"))];
        NetworkEdge[] edges = [.. nodes.Zip(nodes.Skip(1), (one, next) => new NetworkEdge(one.Name, next.Name, ""))];
        Assert.That(NetworkSvg.Fitted(new("", nodes, edges)).Width, Is.LessThan(2 * NetworkLayout.NodeWidth));
    }

    [Test]
    public void Names_stay_text_and_each_edge_is_an_arrow()
    {
        const string Name = "<b>&\"'</svg>";
        NetworkEdge[] edges = [new(null, Name, ""), new(Name, Name, "<i>"), new(Name, null, "5%")];
        var svg = XElement.Parse(NetworkSvg.Of(new("", [new(Name, 0.864, "a<b")], edges), number: 1));
        IEnumerable<string> texts = svg.Descendants(svg.Name.Namespace + "text").Select(text => text.Value);
        Assert.That(texts, Is.EquivalentTo((string[])["in", "<i>", "out 5%", Name, "a<b", "86%"]));
        Assert.That(svg.Descendants().Attributes("marker-end").Count(), Is.EqualTo(edges.Length));
    }

    static NetworkNode Node(string name) => new(name, 0.5, "");

    static bool Touch(Box one, Box other) =>
        one.Left <= other.Left + other.Width && other.Left <= one.Left + one.Width
        && one.Top <= other.Top + other.Height && other.Top <= one.Top + one.Height;
}
