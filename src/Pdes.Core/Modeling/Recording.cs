using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>Measured arrival times, read a block at a time however many there are. <see cref="TimeParallel.RandomSequence"/> gives their gaps.</summary>
public sealed class Recording
{
    const int BlockLength = 4096;

    readonly IRecordedTimes times;
    readonly double start;
    readonly double[] block = new double[BlockLength];
    long blockFirst = -1;

    internal Recording(IRecordedTimes times, double start, Duration gap) => (this.times, this.start, Gap) = (times, start, gap);

    /// <summary>A stand-in with the same mean, which gives the tick its digits.</summary>
    internal Duration Gap { get; }

    /// <summary>The gap before arrival <paramref name="index"/>; past the last, longer than any run.</summary>
    internal long GapBefore(long index) => index >= times.Count ? TimeScale.MaxTicks : -(index == 0 ? 0 : TicksOf(index - 1)) + TicksOf(index);

    long TicksOf(long index)
    {
        if (blockFirst < 0 || (ulong)(index - blockFirst) >= BlockLength)
        {
            blockFirst = index;
            times.Read(index, block.AsSpan(0, (int)Math.Min(BlockLength, times.Count - index)));
        }

        return Gap.Time.ToTicks(block[index - blockFirst] - start);
    }
}
