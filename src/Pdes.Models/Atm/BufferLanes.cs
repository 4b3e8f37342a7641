using System.Numerics;
using System.Runtime.Intrinsics;
using Pdes.TimeParallel;

namespace Pdes.Models.Atm;

/// <summary>The acceptance rule of <see cref="CellBuffer"/> for up to eight sizes at once, one in each vector lane.</summary>
static class BufferLanes
{
    const int Lanes = ISizableQueue.MostSizes;

    /// <summary>Updates each size's passage through the arrivals.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Offer(long service, Span<Lane> sizes, ReadOnlySpan<long> arrivals, Recorders recorders)
    {
        // A spare lane takes no time to serve, so it loses nothing.
        Span<long> rooms = stackalloc long[Lanes], frees = stackalloc long[Lanes], services = stackalloc long[Lanes], waits = stackalloc long[Lanes];
        rooms.Clear();
        frees.Clear();
        services.Clear();
        long largest = 0;
        for (int lane = 0; lane < sizes.Length; lane++)
            (rooms[lane], frees[lane], services[lane], largest) = (sizes[lane].Room, sizes[lane].FreeAt, service, Math.Max(largest, sizes[lane].Room));

        // Waits are summed in 64 bits, over as many cells as cannot overflow them.
        int safeCount = (int)Math.Min(long.MaxValue / (largest + 1), int.MaxValue);
        for (int done = 0, count; done < arrivals.Length; done += count)
        {
            count = Math.Min(safeCount, arrivals.Length - done);
            var (low, high) = (new Half(rooms, frees, services), new Half(rooms[4..], frees[4..], services[4..]));
            foreach (long arrival in arrivals.Slice(done, count))
            {
                var at = Vector256.Create(arrival);
                for (uint losing = low.Offer(at) | high.Offer(at) << 4; losing != 0; losing &= losing - 1)
                {
                    int lane = BitOperations.TrailingZeroCount(losing);
                    sizes[lane].Lost++;
                    recorders[lane].Digest(AtmModel.SwitchId, arrival, 0);
                }
            }

            low.Store(frees, waits);
            high.Store(frees[4..], waits[4..]);
            for (int lane = 0; lane < sizes.Length; lane++) (sizes[lane].FreeAt, sizes[lane].Waited) = (frees[lane], sizes[lane].Waited + waits[lane]);
        }
    }

    public record struct Lane(long Room, long FreeAt, long Lost = 0, Int128 Waited = default);

    struct Half
    {
        readonly Vector256<long> room, service;
        Vector256<long> free, waits;

        [MethodImpl(AggressiveInlining)]
        public Half(ReadOnlySpan<long> rooms, ReadOnlySpan<long> frees, ReadOnlySpan<long> services) =>
            (room, free, service) = (Vector256.Create(rooms), Vector256.Create(frees), Vector256.Create(services));

        /// <summary>Returns a bit for each lane that loses the cell.</summary>
        [MethodImpl(AggressiveInlining)]
        public uint Offer(Vector256<long> arrival)
        {
            Vector256<long> isFull = Vector256.GreaterThan(free, arrival + room), start = Vector256.Max(free, arrival);
            waits += Vector256.AndNot(start - arrival, isFull);
            free = start + Vector256.AndNot(service, isFull);
            return isFull.ExtractMostSignificantBits();
        }

        [MethodImpl(AggressiveInlining)]
        public readonly void Store(Span<long> frees, Span<long> waited)
        {
            free.CopyTo(frees);
            waits.CopyTo(waited);
        }
    }
}
