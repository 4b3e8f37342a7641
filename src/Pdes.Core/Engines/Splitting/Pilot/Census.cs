namespace Pdes.Engines.Splitting;

/// <summary>A stage that ended past the last mark.</summary>
readonly record struct Outlier(double Importance, double Weight, long Walker);

/// <summary>What one round of a pilot sees: where its paths spend their stages, and gain their tallies.</summary>
/// <param name="marks">Importances, rising.</param>
sealed class Census(double[] marks, int tallyCount)
{
    const int MostOutliers = 1 << 16;

    readonly double[] stagesByMarksPassed = new double[marks.Length + 1];
    long lastWalkerAtTop = -1;
    bool stretchReachedTop;
    long outliersSeen;
    long outliersPerSample = 1;

    public TallyCensus[] Tallies { get; } = [.. Enumerable.Range(0, tallyCount).Select(_ => new TallyCensus())];

    /// <summary>The tally whose episodes are measured; -1 for none.</summary>
    public int Leading { get; init; } = -1;

    /// <summary>The weighted sum of the squares of the leading tally's episodes.</summary>
    public double EpisodeSquares { get; private set; }

    /// <summary>An even sample, which stands for all.</summary>
    public List<Outlier> Outliers { get; } = [];

    /// <summary>The weight of all stages past the last mark, listed or not.</summary>
    public double OutlierWeight { get; private set; }

    /// <summary>The paths that have reached the last mark. One that comes back there may count again.</summary>
    public long WalkersAtTop { get; private set; }

    /// <summary>The stretches of the main path that those came from.</summary>
    public int StretchesAtTop { get; private set; }

    public int Stretches { get; private set; }

    /// <summary>The sum of the importances, for a round without levels.</summary>
    public double ImportanceSum { get; private set; }

    [MethodImpl(AggressiveInlining)]
    public static double WeightAt(int level) => BitConverter.Int64BitsToDouble((1023L - level) << 52);

    /// <summary>The weighted count of the stages that ended at or past so many marks.</summary>
    public double StagesPast(int markCount)
    {
        double sum = 0;
        for (int passed = marks.Length; passed >= markCount; passed--) sum += stagesByMarksPassed[passed];
        return sum;
    }

    [MethodImpl(AggressiveOptimization)]
    public void Stage(in Walker walker)
    {
        double weight = WeightAt(walker.Level);
        int passed = MarksPassed(walker);
        stagesByMarksPassed[passed] += weight;
        ImportanceSum += walker.Importance;
        if (passed < marks.Length) return;

        if (walker.Id != lastWalkerAtTop) WalkersAtTop++;
        lastWalkerAtTop = walker.Id;
        stretchReachedTop = true;
        if (marks.Length > 0 && walker.Importance == marks[^1]) return;
        OutlierWeight += weight;
        if ((outliersSeen & (outliersPerSample - 1)) == 0) Outliers.Add(new(walker.Importance, weight, walker.Id));
        outliersSeen++;
        if (Outliers.Count == MostOutliers) ThinOutliers();
    }

    [MethodImpl(AggressiveOptimization)]
    public void Gain(int tally, double amount, ref Walker walker)
    {
        Tallies[tally].Add(Math.Abs(amount), walker);
        if (tally != Leading) return;
        EpisodeSquares += WeightAt(walker.Level) * amount * (2 * walker.Episode + amount);
        walker.Episode += amount;
    }

    /// <summary>Stretches are long enough to count as independent.</summary>
    public void EndStretch()
    {
        Stretches++;
        if (stretchReachedTop) StretchesAtTop++;
        stretchReachedTop = false;
        foreach (TallyCensus tally in Tallies) tally.EndStretch();
    }

    void ThinOutliers()
    {
        for (int index = 0; index < MostOutliers / 2; index++) Outliers[index] = Outliers[2 * index];
        Outliers.RemoveRange(MostOutliers / 2, MostOutliers / 2);
        outliersPerSample *= 2;
    }

    /// <summary>Marks lie about a level apart, so the search begins there.</summary>
    [MethodImpl(AggressiveInlining)]
    int MarksPassed(in Walker walker)
    {
        int passed = Math.Min(walker.Level, marks.Length);
        while (passed > 0 && walker.Importance < marks[passed - 1]) passed--;
        while (passed < marks.Length && walker.Importance >= marks[passed]) passed++;
        return passed;
    }
}
