namespace Pdes.Routines;

/// <summary>What a part may ask of its model before the run.</summary>
sealed class Setup(Sites sites)
{
    public required Func<Tally> NewTally { get; init; }

    public required Func<Histogram> NewHistogram { get; init; }

    public required Func<LevelTally> NewLevel { get; init; }

    public required Func<int, TallyArray> NewTallyArray { get; init; }

    public required Func<string, Label> NewLabel { get; init; }

    /// <summary>The word of a site's memory that follows all that has been reserved.</summary>
    public int FirstNode { get; private set; } = Arena.FreeLists;

    /// <summary>Returns the place of a value in each site's memory.</summary>
    public int Reserve<T>() where T : unmanaged
    {
        int at = FirstNode;
        FirstNode += Arena.WordsFor(Unsafe.SizeOf<T>());
        return at;
    }

    /// <summary>One for each named site, or one that all sites share.</summary>
    public T[] ForEachAccount<T>(Func<T> make) =>
        [.. Enumerable.Range(0, Math.Max(1, sites.Names.Length)).Select(_ => make())];
}
