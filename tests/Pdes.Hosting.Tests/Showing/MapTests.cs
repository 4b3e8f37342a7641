using Pdes.Hosting.Documents.Networks;
using Pdes.Hosting.Results;

namespace Pdes.Hosting.Tests.Showing;

public sealed class MapTests
{
    [Test]
    public void A_large_map_is_gathered_and_keeps_its_worst_link([Values] bool isPlaced)
    {
        const int Side = 80, Worst = 4321;
        MapNode[] nodes = [.. Enumerable.Range(0, Side * Side)
            .Select(node => new MapNode($"<{node}>", isPlaced ? (node % Side, node / Side) : null))];
        MapLink[] links = [.. Enumerable.Range(0, nodes.Length - Side)
            .SelectMany(node => (int[])[1, Side], (node, step) => new MapLink(node, node + step, Load: 0.1))];
        links[Worst] = links[Worst] with { Load = 0.97, Loses = true };

        MapResult map = MapResult.Of(new(nodes, links, IsToScale: isPlaced));
        Assert.That(map.Nodes, Has.Count.InRange(50, 400));
        Assert.That(map.Nodes.Sum(node => node.Count), Is.EqualTo(nodes.Length));
        Assert.That(map.Links.Where(link => link.Loses).Select(link => link.Load), Is.EqualTo([0.97]));

        string svg = new MapSvg(map).Draw();
        Assert.That(System.Xml.Linq.XElement.Parse(svg).Value, Does.Contain("6,400 nodes").And.Contain("97%"));
        Assert.That(svg, Does.Not.Contain("NaN"));
    }
}
