using Pdes.TimeParallel;

namespace Pdes.Models.Atm;

/// <summary>The switch under relaxation when some sources send packets, which are kept or lost whole.</summary>
sealed class PacketService(AtmModel model, Tally offered, Tally lost) : IUnlikeArrivals
{
    /// <summary>Packets. Sources of single cells send none.</summary>
    public Tally Offered => offered;

    public Tally Lost => lost;

    public long LargestWork
    {
        get
        {
            CellBuffer buffer = model.Buffer;
            Int128 largestPacket = Math.BigMul(model.MostCellsAtOnce, buffer.Service);
            return (long)Int128.Min(largestPacket, buffer.Room + buffer.Service);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public (Passage Passage, long Offered) Serve(
        long backlog, long from, long to, ReadOnlySpan<long> arrivals, ReadOnlySpan<ArrivalId> ids, Recorder recorder)
    {
        CellBuffer buffer = model.Buffer;
        long freeAt = from + backlog;
        long cells = 0, lostCells = 0, packets = 0, lostPackets = 0;
        Int128 waited = 0;
        for (int index = 0; index < arrivals.Length; index++)
        {
            Signal arrival = model.GroupOf(ids[index].Source).Arrival(ids[index].Index);
            long now = arrivals[index];
            long wait = CellBuffer.Wait(freeAt, now);
            cells += arrival.Cells;
            packets += arrival.IsPacket ? 1 : 0;
            if (model.IsSampled(now)) recorder.Count(model.Backlogs, wait);
            if (buffer.Accepts(wait, arrival.Cells))
            {
                waited += buffer.SumOfWaits(wait, arrival.Cells);
                freeAt = now + wait + arrival.Cells * buffer.Service;
            }
            else
            {
                lostCells += arrival.Cells;
                lostPackets += arrival.IsPacket ? 1 : 0;
                recorder.Digest(AtmModel.SwitchId, now, 0);
            }
        }

        recorder.Add(offered, packets);
        recorder.Add(lost, lostPackets);
        return (model.Account(backlog, Math.Max(0, freeAt - to), cells, lostCells, waited, recorder), cells);
    }
}
