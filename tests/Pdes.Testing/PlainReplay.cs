namespace Pdes.Testing;

/// <summary>A buffer that takes packets whole, cell by cell and with none of the simulator's code.</summary>
static class PlainReplay
{
    public static (long Cells, long Lost, long LostPackets, long LastDeparture) Run(
        IEnumerable<(long Time, int Cells)> packets, long service, int buffer)
    {
        var departures = new Queue<long>();
        long cells = 0, lost = 0, lostPackets = 0, last = 0;
        foreach ((long time, int count) in packets)
        {
            while (departures.Count > 0 && departures.Peek() <= time) departures.Dequeue();
            cells += count;
            if (departures.Count + count > buffer) (lost, lostPackets) = (lost + count, lostPackets + 1);
            else for (int cell = 0; cell < count; cell++) departures.Enqueue(last = Math.Max(last, time) + service);
        }

        return (cells, lost, lostPackets, last);
    }
}
