namespace Pdes.Models.Queueing;

/// <summary>How the waits for a first service ended.</summary>
sealed class StartAccounts(Tallies tallies, bool hasServiceLevel)
{
    /// <summary>The jobs that started or reneged.</summary>
    public readonly Tally Ended = tallies.New();

    public readonly Tally Delayed = tallies.New();

    /// <summary>Those that started within <see cref="AnswerTicks"/>, if there is a service level.</summary>
    public readonly Tally InTime = hasServiceLevel ? tallies.New() : default;

    /// <summary>Below 0 if there is no service level, so that no job is in time.</summary>
    public long AnswerTicks { get; set; } = -1;

    [MethodImpl(AggressiveInlining)]
    public void Enter<T>(bool hasWaited, bool isInTime, long at, ref Context<T> sim) where T : unmanaged
    {
        sim.Add(Ended, 1, at);
        sim.Add(Delayed, hasWaited ? 1 : 0, at);
        if (isInTime) sim.Add(InTime, 1, at);
    }

    public Estimate ServiceLevel(Report report) => report[InTime].Per(report[Ended]).Within(0, 1);
}

/// <summary>One period of the cycle at one station. A job belongs to the period in which it came.</summary>
sealed class PeriodAccounts(Tallies tallies)
{
    public readonly Tally Arrivals = tallies.New(), Started = tallies.New(), Reneged = tallies.New();

    /// <summary>Of the jobs that started.</summary>
    public readonly Tally Waited = tallies.New(), InTime = tallies.New();

    /// <summary>In ticks of one server.</summary>
    public readonly Tally Busy = tallies.New(), Staffed = tallies.New();

    public readonly Tally Elapsed = tallies.New();
}
