namespace Pdes.Engines.Conservative;

/// <summary>
/// What a rank may run, and what it can promise, given a bound on what may still reach it. Windows and null messages
/// are two ways of finding that bound, and each works with any rules.
/// </summary>
interface IRules
{
    /// <summary>The time of the latest event that has run here; -1 before the first.</summary>
    long Clock { get; }

    /// <summary>The time of the first event that is pending here, or that an LP may still answer with.</summary>
    long NextTime { get; }

    /// <summary>
    /// Runs up to <paramref name="budget"/> events before <paramref name="goal"/>, given that none before
    /// <paramref name="safe"/> can still arrive.
    /// </summary>
    int Execute(long safe, long goal, int budget);

    /// <summary>
    /// The earliest time stamp that this rank may yet send to rank <paramref name="to"/>, whatever arrives from
    /// <paramref name="safe"/> on.
    /// </summary>
    long EarliestOutput(int to, long safe);

    /// <summary>
    /// The same to anyone, but only on account of the events pending here. The least over all ranks is the LBTS.
    /// </summary>
    long EarliestOwnOutput(long safe);

    /// <summary>
    /// Collective. Every rank has run its events before <paramref name="time"/>. Afterwards no LP may still hold one
    /// back, and all kernels must have the same end.
    /// </summary>
    void Settle(long time)
    {
    }

    void AddFigures(Figures figures)
    {
    }
}
