using Pdes.Contract;
using Pdes.Testing.Models;

namespace Pdes.Core.Tests;

/// <summary>Sends over a graph with too many links for the cache of recent ones.</summary>
public sealed class LinkCheckTests
{
    const int Count = 60;

    [Test]
    public void Every_link_of_an_irregular_graph_is_allowed_and_nothing_else([Range(1, 20)] int seed)
    {
        var random = new Random(seed);
        Dictionary<(int From, int To), long> links = Graph(random);
        Assert.That(Run(links, sender: -1, (0, 0)), Is.EqualTo(links.Count));

        int sender = random.Next(Count);
        int[] others = [.. Enumerable.Range(0, Count).Where(to => to != sender)];
        int stranger = others.Where(to => !links.ContainsKey((sender, to))).MinBy(_ => random.Next());
        Assert.That(() => Run(links, sender, (stranger, 9)), Throws.Exception.With.Message.Contains("has no link"));

        ((int from, int to), long lookahead) = links.ElementAt(random.Next(links.Count));
        Assert.That(
            () => Run(links, from, (to, lookahead - 1)),
            Throws.Exception.With.Message.Contains($"below the link's lookahead of {lookahead}"));
    }

    /// <summary>An LP has from none to several vectors' worth of links, mostly with one lookahead.</summary>
    static Dictionary<(int From, int To), long> Graph(Random random)
    {
        var links = new Dictionary<(int From, int To), long>();
        for (int from = 0; from < Count; from++)
        {
            for (int left = random.Next(40); left > 0; left--)
                links[(from, (from + random.Next(1, Count)) % Count)] = random.Next(8) == 0 ? random.Next(2, 9) : 5;
        }

        return links;
    }

    /// <summary>Each LP uses all its links, and then one makes a further send. Returns the messages received.</summary>
    static double Run(Dictionary<(int From, int To), long> links, int sender, (int To, long Delay) further) =>
        Runs.Run(_ => new Scripted
        {
            Count = Count,
            Links = layout =>
            {
                foreach (((int from, int to), long lookahead) in links) layout.Connect(from, to, lookahead);
            },
            Start = (ref sim, _) => sim.Send(sim.Self, 1, 0),
            Handle = (_, ref _, ref sim, model) =>
            {
                if (sim.Now > 1)
                {
                    sim.Add(model.Total, 1);
                    return;
                }

                foreach (((int from, int to), long lookahead) in links)
                    if (from == sim.Self) sim.Send(to, lookahead, 0);
                if (sim.Self == sender) sim.Send(further.To, further.Delay, 0);
            },
        }, end: 20, new(Protocol.Sequential)).Value("total");
}
