namespace Pdes.Routines;

/// <summary>Makes metrics of the tallies of all sites together, or of one named site.</summary>
sealed class Summary(Report report, TimeScale time, Sites sites, Tally runs, int? site)
{
    public Report Report => report;

    public double Tick => time.Tick;

    /// <summary>Histograms and curves are kept only for all sites together.</summary>
    public bool IsOfAll => site is null;

    /// <summary>The measured ticks, counted once for each site.</summary>
    public Batches SiteTicks => report.Elapsed * SiteCount;

    public int SiteCount => IsOfAll ? sites.Count : 1;

    public Batches Runs => report[runs];

    /// <summary>The integrals of what waits or is in use, whose steady growth shows that the warm-up is over.</summary>
    public List<Batches> Congestion { get; } = [];

    /// <summary>Whether something has spoilt all estimates, and a note says what.</summary>
    public bool IsSpoilt { get; init; }

    public IEnumerable<T> Among<T>(T[] accounts) => site is { } one ? [accounts[one]] : accounts;

    public Batches Sum<T>(T[] accounts, Func<T, Tally> tallyOf) =>
        Among(accounts).Select(account => report[tallyOf(account)]).Aggregate((sum, more) => sum + more);

    public void Count<T>(string name, T[] accounts, Func<T, Tally> tallyOf) =>
        report.CountAll(NameOf(name), Among(accounts).Select(tallyOf));

    public void Add(string name, Estimate estimate, bool isTime = false)
    {
        if (IsSpoilt) estimate = estimate.Distrusted();
        if (isTime) report.AddTime(NameOf(name), estimate);
        else report.Add(NameOf(name), estimate);
    }

    public void AddShare(string name, Batches part, Batches whole) => Add(name, part.Per(whole).Within(0, 1));

    /// <summary>The mean at a site of something that is never negative.</summary>
    public void AddMeanOverTime(string name, Batches integral) =>
        Add(name, integral.Per(SiteTicks).Within(0, double.PositiveInfinity));

    public string NameOf(string name) => site is { } one ? $"{sites.Names[one]}.{name}" : name;
}
