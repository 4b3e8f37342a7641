using System.Numerics;
using System.Runtime.Intrinsics;
using Pdes.TimeParallel;

namespace Pdes.Models.Atm;

/// <summary>
/// The acceptance rule of <see cref="CellBuffer"/> for up to eight sizes at once, one in each vector lane.
/// </summary>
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
        for (int lane = 0; lane < sizes.Length; lane++)
        {
            rooms[lane] = sizes[lane].Room;
            largest = Math.Max(largest, sizes[lane].Room);
        }

        // Waits and work are summed in 64 bits, over as many cells as cannot overflow them.
        int safeCount = (int)Math.Clamp(TimeScale.MaxTicks / (largest + service), 1, int.MaxValue);
        int done = 0;
        while (done < arrivals.Length)
        {
            int count = Math.Min(safeCount, arrivals.Length - done);
            for (int lane = 0; lane < Lanes; lane++) frees[lane] = lane < sizes.Length ? sizes[lane].FreeAt : 0;

            // Times here are less the work of all cells so far.
            // Accepting a cell is then one maximum, and a loss is put right afterwards.
            Vector512<long> room = Vector512.Create<long>(rooms);
            Vector512<long> free = Vector512.Create<long>(frees);
            Vector512<long> waited = default;
            long work = 0;
            foreach (long arrival in arrivals.Slice(done, count))
            {
                var at = Vector512.Create(arrival - work);
                free = Vector512.Max(free, at);
                Vector512<long> wait = free - at;
                waited += wait;
                work += service;
                if (!Vector512.GreaterThanAny(wait, room)) continue;

                var isFull = Vector512.GreaterThan(wait, room);
                waited -= wait & isFull;
                free -= Vector512.Create(service) & isFull;
                for (ulong losing = isFull.ExtractMostSignificantBits(); losing != 0; losing &= losing - 1)
                {
                    int lane = BitOperations.TrailingZeroCount(losing);
                    sizes[lane].Lost++;
                    recorders[lane].Digest(AtmModel.SwitchId, arrival, 0);
                }
            }

            free.CopyTo(frees);
            waited.CopyTo(waits);
            for (int lane = 0; lane < sizes.Length; lane++)
            {
                sizes[lane].FreeAt = frees[lane] + work;
                sizes[lane].Waited += waits[lane];
            }

            done += count;
        }
    }

    public record struct Lane(long Room, long FreeAt, long Lost = 0, Int128 Waited = default);
}
