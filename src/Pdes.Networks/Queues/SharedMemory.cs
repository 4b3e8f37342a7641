namespace Pdes.Networks.Queues;

/// <summary>What the ports of one node hold of the buffer that they share.</summary>
struct SharedMemory
{
    Heap<Departure> departures;
    long bytes;

    /// <summary>Choudhury and Hahne's dynamic threshold: a port may hold a multiple of what is free.</summary>
    public bool Fits(int more, long heldByPort, PortRules rules, ref Context<Packet> sim)
    {
        while (departures.Count > 0 && departures.At(0, ref sim).Time <= sim.Now)
            bytes -= departures.TakeAt(0, ref sim).Bytes;
        long free = rules.SharedBuffer.Bytes - bytes;
        return more <= free && heldByPort + more <= rules.Alpha * free;
    }

    public void Take(int more) => bytes += more;

    public void GiveBack(int taken, long at, ref Context<Packet> sim) =>
        departures.Add(new(at, taken, Group: 0), ref sim);
}
