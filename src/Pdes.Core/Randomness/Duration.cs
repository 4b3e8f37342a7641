namespace Pdes.Modeling;

/// <summary>
/// A constant or random length of time, drawn with <see cref="RandomStream.Sample"/>. The tick is chosen
/// from all of a model's durations, so values in ticks exist only once its constructor has returned.
/// </summary>
public sealed class Duration
{
    Sampler sampler;
    TimeScale? time;
    DurationTail? tail;

    internal Duration(Distribution distribution) => Distribution = distribution;

    public Distribution Distribution { get; }

    /// <summary>No draw is smaller, so this is the lookahead of a link that waits one draw.</summary>
    public long MinTicks => time is null ? throw NoTickYet() : sampler.Min;

    public double MeanTicks => time is null ? throw NoTickYet() : Distribution.Mean / time.Tick;

    /// <summary>
    /// A duration of infinite variance makes every estimate doubtful, unless the model says that long draws cannot
    /// matter, as those of a patience cannot.
    /// </summary>
    public bool HasHarmlessTail { get; set; }

    internal TimeScale Time => time ?? throw NoTickYet();

    internal ref readonly Sampler Sampler => ref sampler;

    internal DurationTail Tail
    {
        get
        {
            tail ??= new(sampler);
            return tail;
        }
    }

    internal void Bind(TimeScale scale)
    {
        sampler = new Sampler(Distribution, scale);
        time = scale;
    }

    static InvalidOperationException NoTickYet() =>
        new("The tick is chosen after the model's constructor returns. Read ticks in Prepare, Build or a handler.");
}
