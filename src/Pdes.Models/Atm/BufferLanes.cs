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
        // A spare lane has room for anything.
        Span<long> rooms = stackalloc long[Lanes], frees = stackalloc long[Lanes], waits = stackalloc long[Lanes];
        rooms.Fill(long.MaxValue);
        long largest = 0;
        for (int lane = 0; lane < sizes.Length; lane++) (rooms[lane], largest) = (sizes[lane].Room, Math.Max(largest, sizes[lane].Room));

        // Waits and work are summed in 64 bits, over as many cells as cannot overflow them.
        int safeCount = (int)Math.Clamp(TimeScale.MaxTicks / (largest + service), 1, int.MaxValue);
        for (int done = 0, count; done < arrivals.Length; done += count)
        {
            count = Math.Min(safeCount, arrivals.Length - done);
            for (int lane = 0; lane < Lanes; lane++) frees[lane] = lane < sizes.Length ? sizes[lane].FreeAt : 0;
            var (low, high) = (new Half(rooms, frees), new Half(rooms[4..], frees[4..]));
            long work = 0;
            foreach (long arrival in arrivals.Slice(done, count))
            {
                var at = Vector256.Create(arrival - work);
                work += service;
                Vector256<long> lowWait = low.Accept(at), highWait = high.Accept(at);
                if ((low.Exceeds(lowWait) | high.Exceeds(highWait)) == Vector256<long>.Zero) continue;
                for (uint losing = low.TakeBack(lowWait, service) | high.TakeBack(highWait, service) << 4; losing != 0; losing &= losing - 1)
                {
                    int lane = BitOperations.TrailingZeroCount(losing);
                    sizes[lane].Lost++;
                    recorders[lane].Digest(AtmModel.SwitchId, arrival, 0);
                }
            }

            low.Store(frees, waits);
            high.Store(frees[4..], waits[4..]);
            for (int lane = 0; lane < sizes.Length; lane++) (sizes[lane].FreeAt, sizes[lane].Waited) = (frees[lane] + work, sizes[lane].Waited + waits[lane]);
        }
    }

    public record struct Lane(long Room, long FreeAt, long Lost = 0, Int128 Waited = default);

    /// <summary>Times here are less the work of all cells so far. Accepting a cell is then one maximum, and a loss is put right afterwards.</summary>
    struct Half
    {
        readonly Vector256<long> room;
        Vector256<long> free, waits;

        [MethodImpl(AggressiveInlining)]
        public Half(ReadOnlySpan<long> rooms, ReadOnlySpan<long> frees) => (room, free) = (Vector256.Create(rooms), Vector256.Create(frees));

        /// <summary>Returns the cell's wait.</summary>
        [MethodImpl(AggressiveInlining)]
        public Vector256<long> Accept(Vector256<long> arrival)
        {
            free = Vector256.Max(free, arrival);
            waits += free - arrival;
            return free - arrival;
        }

        [MethodImpl(AggressiveInlining)]
        public readonly Vector256<long> Exceeds(Vector256<long> wait) => Vector256.GreaterThan(wait, room);

        /// <summary>Returns a bit for each lane that loses the cell.</summary>
        [MethodImpl(AggressiveInlining)]
        public uint TakeBack(Vector256<long> wait, long service)
        {
            Vector256<long> isFull = Exceeds(wait);
            waits -= wait & isFull;
            free -= Vector256.Create(service) & isFull;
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
