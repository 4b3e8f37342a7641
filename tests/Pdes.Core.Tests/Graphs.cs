using Pdes.Kernel;

namespace Pdes.Core.Tests;

/// <summary>Models that are only a shape, for placing.</summary>
static class Graphs
{
    public static Blueprint Of(int count, IEnumerable<(int From, int To)> edges)
    {
        var blueprint = new Blueprint<int>();
        blueprint.Add(count, _ => new Idle());
        foreach ((int from, int to) in edges)
        {
            blueprint.Connect(new(from, to, Lookahead: 5));
            blueprint.Connect(new(to, from, Lookahead: 5));
        }

        return blueprint;
    }

    /// <summary>Ids in an order that tells nothing.</summary>
    public static int[] Shuffled(int count)
    {
        int[] ids = [.. Enumerable.Range(0, count)];
        new Random(1).Shuffle(ids);
        return ids;
    }

    public readonly struct Idle : IProcess<int>
    {
        public void Handle(in int message, ref Context<int> sim)
        {
        }
    }
}
