using System.Diagnostics;

namespace Pdes.Running;

/// <summary>A fixed piece of work, by which costs that were measured on one machine are scaled to another.</summary>
static class Yardstick
{
    /// <summary>What it takes on the machine of those costs.</summary>
    public const double UsualNanoseconds = 24_000;

    const int Items = 512, Rounds = 5;

    /// <summary>
    /// In nanoseconds. Sorting has the loads, stores and unforeseeable branches that an event loop has.
    /// </summary>
    public static long Measure()
    {
        int[] items = new int[Items];
        long least = long.MaxValue;
        for (int round = 0; round < Rounds; round++)
        {
            for (int item = 0; item < Items; item++) items[item] = (int)SplitMix.Mix((ulong)(round * Items + item));
            long began = Stopwatch.GetTimestamp();
            Array.Sort(items);
            least = Math.Min(least, Stopwatch.GetTimestamp() - began);
        }

        return TimeSheet.NanosecondsIn(least);
    }
}
