namespace Pdes.Engines.Relaxation;

/// <summary>A random walk that all ranks know. Each step adds a draw of one sequence, or of each of two.</summary>
readonly record struct Walk(RandomSequence First, long FirstIndex, RandomSequence? Second = null, long SecondIndex = 0)
{
    public double MeanStep => First.MeanTicks + (Second?.MeanTicks ?? 0);

    public Stride Between(long from, long to)
    {
        Int128 first = First.Sum(FirstIndex + from, FirstIndex + to);
        Int128 second = Second?.Sum(SecondIndex + from, SecondIndex + to) ?? 0;
        return new(to - from, first, second);
    }
}

/// <summary>Some steps of a walk, and what each of its sequences adds over them.</summary>
readonly record struct Stride(long Steps, Int128 First, Int128 Second)
{
    public const int Words = SecondAt + Limbs;

    const int Limbs = 3;
    const int StepsAt = 0, FirstAt = 1, SecondAt = FirstAt + Limbs;

    public Int128 Length => First + Second;

    public static Stride operator +(Stride left, Stride right) =>
        new(left.Steps + right.Steps, left.First + right.First, left.Second + right.Second);

    /// <summary>Splits the sums into limbs with room to spare, so that ranks can add them as 64-bit words.</summary>
    public void Write(Span<long> words)
    {
        words[StepsAt] = Steps;
        Split(First, words[FirstAt..]);
        Split(Second, words[SecondAt..]);
    }

    public static Stride Read(ReadOnlySpan<long> words) =>
        new(words[StepsAt], Join(words[FirstAt..]), Join(words[SecondAt..]));

    static void Split(Int128 sum, Span<long> limbs) =>
        (limbs[0], limbs[1], limbs[2]) = ((uint)sum, (uint)(sum >> 32), (long)(sum >> 64));

    static Int128 Join(ReadOnlySpan<long> limbs) => limbs[0] + ((Int128)limbs[1] << 32) + ((Int128)limbs[2] << 64);
}

/// <summary>
/// Finds where each of several walks first covers a distance that grows from rank to rank. Each rank sums one
/// block of the steps, a prefix sum over the ranks places the blocks, and a short local search ends it.
/// </summary>
sealed class PrefixSearch(ITransport transport, int capacity)
{
    readonly long[] blockStarts = new long[capacity], blockEnds = new long[capacity];
    readonly long[] words = new long[capacity * Stride.Words];

    /// <summary>
    /// Collective. Sets each stride to the fewest steps of its walk whose length is at least this rank's distance.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Find(ReadOnlySpan<Walk> walks, ReadOnlySpan<long> distances, Span<Stride> strides)
    {
        int count = walks.Length;
        int rank = transport.Rank, size = transport.Size;

        // The last rank's share needs no sums, so blocks are shorter than shares and every rank gets one.
        for (int i = 0; i < count; i++)
        {
            blockEnds[i] = Guess(walks[i], distances[i]);
            blockStarts[i] = blockEnds[i] - blockEnds[i] / size;
        }

        if (rank > 0) transport.Send(Tag.Control, rank - 1, MemoryMarshal.AsBytes(blockStarts.AsSpan(0, count)));
        if (rank < size - 1) transport.Receive(out _).CopyTo(MemoryMarshal.AsBytes(blockEnds.AsSpan()));

        for (int i = 0; i < count; i++)
        {
            long guess = Guess(walks[i], distances[i]);
            strides[i] = walks[i].Between(blockStarts[i], guess);
            Stride block = strides[i] + walks[i].Between(guess, blockEnds[i]);
            block.Write(words.AsSpan(i * Stride.Words));
        }

        transport.Reduce(Reduction.SumBefore, words.AsSpan(0, count * Stride.Words));
        for (int i = 0; i < count; i++)
            strides[i] = Correct(walks[i], Stride.Read(words.AsSpan(i * Stride.Words)) + strides[i], distances[i]);
    }

    static long Guess(in Walk walk, long distance) => (long)(Math.Max(0, distance) / walk.MeanStep);

    /// <summary>A source that has only a few draws to go must not pay for hundreds.</summary>
    static long FirstLeap(in Walk walk, Stride at, long distance)
    {
        // A recording may be far from its mean rate, or over.
        if (walk.First.IsRecorded) return 1 << 24;
        double stepsOff = (double)Int128.Abs(Math.Max(0, distance) - at.Length) / walk.MeanStep;
        return stepsOff switch { < 8 => 1, < 128 => 16, _ => 256 };
    }

    /// <summary>Draws are pure functions of their index, so the search can step back as well as on.</summary>
    [MethodImpl(AggressiveOptimization)]
    static Stride Correct(in Walk walk, Stride at, long distance)
    {
        for (long steps = FirstLeap(walk, at, distance); steps > 0; steps /= 16)
        {
            while (at.Length < distance) at += walk.Between(at.Steps, at.Steps + steps);
            while (at.Steps >= steps)
            {
                Stride back = at + walk.Between(at.Steps, at.Steps - steps);
                if (back.Length < distance) break;
                at = back;
            }
        }

        return at;
    }
}
