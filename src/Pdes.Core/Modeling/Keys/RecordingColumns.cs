namespace Pdes.Modeling;

/// <summary>What a model can use of each arrival in a <see cref="Recording"/>, beside its time.</summary>
[Flags]
public enum RecordingColumns
{
    None = 0,

    /// <summary>A packet's length in a capture, or else what the column <c>size</c> says.</summary>
    Size = 1,

    /// <summary>A length of time, if the scenario names a column with <c>service</c> or <c>service_end</c>.</summary>
    Service = 2,

    /// <summary>A label, if the scenario names a column with <c>class</c>.</summary>
    Class = 4,

    /// <summary>
    /// The scenario may ask for <see cref="Recording.Fit"/> in place of the replay, with <c>fit = true</c>.
    /// </summary>
    Fit = 8,
}
