using System.Collections.Immutable;

namespace Pdes.Models.Tests.Operations.Reference;

/// <summary>
/// The manual leaves one thing open: which of several stations comes first in an instant. This is one way to choose.
/// </summary>
/// <param name="usual">Each station's rank, in the ties that have no shuffle of their own.</param>
/// <param name="shuffles">The seeds of those that have.</param>
sealed class TieOrder(int[] usual, ImmutableDictionary<(long Time, string Step), int> shuffles)
{
    readonly List<(long Time, string Step)> met = [];

    public TieOrder(int stations) : this([.. Enumerable.Range(0, stations)], [])
    {
    }

    /// <summary>The items of one station keep their order.</summary>
    public T[] Arrange<T>(T[] items, Func<T, Place> stationOf, long now, string step)
    {
        if (items.DistinctBy(stationOf).Count() < 2) return items;
        met.Add((now, step));
        if (!shuffles.TryGetValue((now, step), out int seed))
            return [.. items.OrderBy(item => usual[stationOf(item).Index])];

        Place[] turns = [.. items.Select(stationOf)];
        new Random(seed).Shuffle(turns);
        var lines = items.GroupBy(stationOf).ToDictionary(line => line.Key, line => new Queue<T>(line));
        return Array.ConvertAll(turns, station => lines[station].Dequeue());
    }

    /// <summary>Chooses otherwise in some ties that its runs met by then, mostly late ones. Null if none.</summary>
    public TieOrder? Varied(long until, Random random)
    {
        (long Time, string Step)[] open = [.. met.Where(tie => tie.Time <= until).Distinct()];
        if (open is []) return null;
        if (random.Next(4) == 0)
        {
            int[] ranks = [.. usual];
            random.Shuffle(ranks);
            return new(ranks, random.Next(2) == 0 ? shuffles : []);
        }

        ImmutableDictionary<(long Time, string Step), int> varied = shuffles;
        do
        {
            int back = (int)(open.Length * Math.Pow(random.NextDouble(), 2));
            varied = varied.SetItem(open[^(back + 1)], random.Next());
        }
        while (random.Next(2) == 0);
        return new(usual, varied);
    }
}
