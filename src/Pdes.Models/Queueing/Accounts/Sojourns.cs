namespace Pdes.Models.Queueing;

/// <summary>The times from entering the network to leaving it after a service.</summary>
sealed class Sojourns(Tallies tallies)
{
    /// <summary>In place of the time of entry: the job does not leave, or a checkpoint did not say.</summary>
    public const long Unknown = -1;

    public readonly Tally Count = tallies.New(), Sum = tallies.New();
    public readonly Histogram Times = tallies.NewHistogram();

    [MethodImpl(AggressiveInlining)]
    public void Leave<T>(long entered, long at, ref Context<T> sim) where T : unmanaged
    {
        sim.Add(Count, 1, at);
        sim.Add(Sum, at - entered, at);
        sim.Count(Times, at - entered, at);
    }
}
