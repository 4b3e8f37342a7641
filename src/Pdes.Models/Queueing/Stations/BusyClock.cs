namespace Pdes.Models.Queueing.Stations;

/// <summary>Adds up server time at a station whose departures are events.</summary>
struct BusyClock
{
    public long Since { get; private set; }

    /// <summary>Call before the number of busy servers changes.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Advance(int busy, Station station, long warmup, ref Context<Job> sim)
    {
        if (busy > 0) sim.Add(station.Accounts.Busy, Math.BigMul(busy, sim.Now - Math.Max(Since, warmup)));
        Since = sim.Now;
    }
}
