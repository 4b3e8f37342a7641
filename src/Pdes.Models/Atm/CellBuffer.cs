using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Pdes.TimeParallel;

namespace Pdes.Models.Atm;

/// <summary>
/// The acceptance rule: a cell gets in if it would wait at most <paramref name="Room"/>, the work of a buffer with one
/// place left. This equals the paper's recurrences (19) and (20), with no division.
/// </summary>
readonly record struct CellBuffer(long Service, long Room)
{
    const int PacketCells = 8;

    /// <summary>A mask in place of Math.Max, which in a loop would be a branch that no processor can predict.</summary>
    [MethodImpl(AggressiveInlining)]
    public static long Wait(long freeAt, long arrival) => (freeAt - arrival) & ~((freeAt - arrival) >> 63);

    /// <summary>Cells that come together get in if the last of them would.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool Accepts(long wait, int cells) =>
        cells == 1 ? wait <= Room : wait + Math.BigMul(cells - 1L, Service) <= Room;

    /// <summary>The waits of cells that come together, the first of which waits <paramref name="wait"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public Int128 SumOfWaits(long wait, int cells) => Math.BigMul(cells, 2 * wait + (cells - 1) * Service) >> 1;

    /// <summary>The time that the cells of a backlog will still spend in the buffer, summed.</summary>
    [MethodImpl(AggressiveInlining)]
    public Int128 TimeLeftInside(long backlog)
    {
        long cells = (backlog + Service - 1) / Service;
        return Math.BigMul(cells, 2 * backlog - (cells - 1) * Service) >> 1;
    }

    /// <summary>Offers ordered arrivals to a server that is busy until <paramref name="freeAt"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public (long FreeAt, long Lost, Int128 Waited) Offer(
        long freeAt, ReadOnlySpan<long> arrivals, bool usePackets, Recorder recorder)
    {
        // Waits are summed in 64 bits, over as many cells as cannot overflow them.
        int safeCount = (int)Math.Min(long.MaxValue / (Room + 1), int.MaxValue);
        usePackets &= Vector256.IsHardwareAccelerated && Service < TimeScale.MaxTicks / PacketCells;
        long lost = 0;
        Int128 waited = 0;
        while (!arrivals.IsEmpty)
        {
            long waits = 0;
            ReadOnlySpan<long> some = arrivals[..Math.Min(safeCount, arrivals.Length)];
            arrivals = arrivals[some.Length..];
            while (!some.IsEmpty)
            {
                if (usePackets)
                {
                    int taken = AcceptPackets(some, ref freeAt, ref waits);
                    some = some[taken..];
                }

                // Losses come in clumps, so after one it pays to go cell by cell for a while.
                ReadOnlySpan<long> singles = usePackets ? some[..Math.Min(4 * PacketCells, some.Length)] : some;
                lost += OfferEach(singles, ref freeAt, ref waits, recorder);
                some = some[singles.Length..];
            }

            waited += waits;
        }

        return (freeAt, lost, waited);
    }

    [MethodImpl(AggressiveInlining)]
    long OfferEach(ReadOnlySpan<long> arrivals, ref long freeAt, ref long waits, Recorder recorder)
    {
        long lost = 0;
        foreach (long arrival in arrivals)
        {
            long wait = Wait(freeAt, arrival);
            if (wait <= Room)
            {
                waits += wait;
                freeAt = arrival + Service + wait;
            }
            else
            {
                lost++;
                recorder.Digest(AtmModel.SwitchId, arrival, 0);
            }
        }

        return lost;
    }

    /// <summary>
    /// The paper's third shortcut: cells of which none is lost are taken as one packet. A running maximum lets a
    /// packet span idle periods too. Stops before the first packet with a loss, and returns the cells taken.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    int AcceptPackets(ReadOnlySpan<long> arrivals, ref long freeAt, ref long waits)
    {
        Vector256<long> free = Vector256.Create(freeAt);
        Vector256<long> room = Vector256.Create(Room);
        Vector256<long> sums = default;
        Vector256<long> workBefore = Vector256.CreateSequence(0, Service);
        Vector256<long> halfWork = Vector256.Create(4 * Service);
        ref long first = ref MemoryMarshal.GetReference(arrivals);
        int taken = 0;
        for (; taken <= arrivals.Length - PacketCells; taken += PacketCells)
        {
            // Take away the work ahead of each cell, and its service starts at the largest value so far.
            Vector256<long> early = Vector256.LoadUnsafe(ref first, (nuint)taken) - workBefore;
            Vector256<long> late = Vector256.LoadUnsafe(ref first, (nuint)taken + 4) - workBefore - halfWork;
            Vector256<long> earlyPeak = RunningMax(early);
            Vector256<long> latePeak = Vector256.Max(RunningMax(late), Last(earlyPeak));
            Vector256<long> earlyWaits = Vector256.Max(earlyPeak, free) - early;
            Vector256<long> lateWaits = Vector256.Max(latePeak, free) - late;
            if (Vector256.GreaterThanAny(Vector256.Max(earlyWaits, lateWaits), room)) break;
            sums += earlyWaits + lateWaits;
            free = Vector256.Max(Last(latePeak), free) + (halfWork + halfWork);
        }

        freeAt = free.ToScalar();
        waits += Vector256.Sum(sums);
        return taken;
    }

    [MethodImpl(AggressiveInlining)]
    static Vector256<long> RunningMax(Vector256<long> values)
    {
        values = Vector256.Max(values, Vector256.Shuffle(values, Vector256.Create(0L, 0, 2, 2)));
        return Vector256.Max(values, Vector256.Shuffle(values, Vector256.Create(0L, 1, 1, 1)));
    }

    [MethodImpl(AggressiveInlining)]
    static Vector256<long> Last(Vector256<long> values) => Vector256.Shuffle(values, Vector256.Create(3L));
}
