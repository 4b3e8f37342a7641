using Pdes.TimeParallel;

namespace Pdes.Models.Atm;

/// <summary>
/// The switch under relaxation when it must know whose each arrival is: for packets, which are kept or lost whole, and
/// for groups with a name or a threshold.
/// </summary>
sealed class GroupService(AtmModel model, SourceGroup[] groups) : IUnlikeArrivals
{
    readonly Counts[] counts = new Counts[groups.Length];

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
        long freeAt = from + backlog;
        Int128 waited = 0;
        for (int index = 0; index < arrivals.Length; index++)
        {
            SourceGroup group = model.GroupOf(ids[index].Source);
            ref Counts own = ref counts[group.Index];
            int cells = group.Arrival(ids[index].Index).Cells;
            long now = arrivals[index];
            long wait = CellBuffer.Wait(freeAt, now);
            own.Arrivals++;
            own.Cells += cells;
            if (model.IsSampled(now)) recorder.Count(model.Backlogs, wait);
            if (group.Buffer.Accepts(wait, cells))
            {
                waited += group.Buffer.SumOfWaits(wait, cells);
                freeAt = now + wait + cells * group.Buffer.Service;
            }
            else
            {
                own.LostArrivals++;
                own.LostCells += cells;
                recorder.Digest(AtmModel.SwitchId, now, 0);
            }
        }

        (long offered, long lost) = EnterGroups(recorder);
        return (model.Account(backlog, Math.Max(0, freeAt - to), offered, lost, waited, recorder), offered);
    }

    /// <summary>Enters and clears the counts, and returns their cells in all.</summary>
    (long Offered, long Lost) EnterGroups(Recorder recorder)
    {
        long offered = 0;
        long lost = 0;
        foreach (SourceGroup group in groups)
        {
            Counts own = counts[group.Index];
            counts[group.Index] = default;
            offered += own.Cells;
            lost += own.LostCells;
            group.Losses?.Add(own.Cells, own.LostCells, recorder);
            if (group.SendsPackets) model.Packets!.Add(own.Arrivals, own.LostArrivals, recorder);
        }

        return (offered, lost);
    }

    struct Counts
    {
        public long Arrivals, LostArrivals, Cells, LostCells;
    }
}

/// <summary>The tallies of some cells or packets.</summary>
sealed record LossAccount(Tally Offered, Tally Lost)
{
    public void Add(long offered, long lost, Recorder recorder)
    {
        recorder.Add(Offered, offered);
        recorder.Add(Lost, lost);
    }
}
