namespace Pdes.Modeling;

/// <summary>
/// A repeatable stream of random numbers. Every LP has one in <see cref="Context{TMessage}.Random"/>,
/// and may keep more in its state.
/// </summary>
public struct RandomStream
{
    ulong counter;

    /// <summary>Stream <paramref name="number"/> of a seed. It is unrelated to any LP's own stream.</summary>
    public RandomStream(long seed, uint number) => counter = SplitMix.Combine((ulong)seed, number);

    internal static RandomStream OfProcess(long seed, int id) =>
        new() { counter = SplitMix.Combine((ulong)seed, ~(ulong)id) };

    /// <summary>The uniforms of one draw that needs many.</summary>
    internal static RandomStream OfDraw(ulong counter) => new() { counter = SplitMix.Mix(counter) };

    /// <summary>A new stream, unrelated to the rest of this one.</summary>
    public RandomStream Split() => new() { counter = NextBits() };

    /// <summary>
    /// The stream of one item, such as a job. It is the same each time, as this stream does not move on.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public readonly RandomStream For(long item) => new() { counter = SplitMix.Combine(counter, (ulong)item) };

    /// <summary>The same for something that has a name, such as a station.</summary>
    public readonly RandomStream ForName(string name)
    {
        RandomStream stream = For(name.Length);
        foreach (char letter in name) stream = stream.For(letter);
        return stream;
    }

    /// <summary>64 random bits.</summary>
    [MethodImpl(AggressiveInlining)]
    public ulong NextBits()
    {
        ulong next = counter + SplitMix.Gamma;
        counter = next;
        return SplitMix.Mix(next);
    }

    /// <summary>A number in (0, 1).</summary>
    [MethodImpl(AggressiveInlining)]
    public double NextDouble()
    {
        ulong next = counter + SplitMix.Gamma;
        counter = next;
        return OneLane.Uniform(next).Value;
    }

    /// <summary>A whole number in [0, <paramref name="count"/>).</summary>
    [MethodImpl(AggressiveInlining)]
    public int Next(int count)
    {
        if (count <= 0) MisuseException.ThrowNoChoice(count);
        return (int)SplitMix.High(NextBits(), (uint)count);
    }

    /// <summary>One draw of <paramref name="duration"/>, in ticks.</summary>
    [MethodImpl(AggressiveInlining)]
    public long Sample(Duration duration)
    {
        if (duration is null) MisuseException.ThrowUnmadeDuration();
        ref readonly Sampler sampler = ref duration.Sampler;
        ulong next = counter + SplitMix.Gamma;
        counter = next;
        return sampler.Draw(next);
    }

    /// <summary>One draw of <paramref name="amount"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public long Draw(Amount amount) => amount.Sampler.Draw(NextCounter());

    /// <summary>One draw of a real amount, to about nine digits.</summary>
    public double Draw(Distribution law) => law.Reals.Draw(NextCounter());

    /// <summary>
    /// One draw of <paramref name="duration"/>, given that it outlasts the <paramref name="elapsed"/> ticks.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public long SampleBeyond(Duration duration, long elapsed)
    {
        if (duration is null) MisuseException.ThrowUnmadeDuration();
        return duration.Tail.DrawBeyond(elapsed, ref this);
    }

    [MethodImpl(AggressiveInlining)]
    internal ulong NextCounter()
    {
        counter += SplitMix.Gamma;
        return counter;
    }

    internal readonly ulong CounterOfDraw(long index) => counter + (ulong)(index + 1) * SplitMix.Gamma;
}
