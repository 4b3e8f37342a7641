namespace Pdes.Statistics;

/// <summary>Why an interval should not be believed. Of several reasons, the later is the one to give.</summary>
enum Doubt : byte
{
    None,

    /// <summary>Too few batches hold anything.</summary>
    FewEpisodes,

    /// <summary>A few batches outweigh all others.</summary>
    Lopsided,

    /// <summary>The batches are correlated or trending, even when merged.</summary>
    LongMemory,

    /// <summary>The first batches are unlike the rest.</summary>
    Start,

    /// <summary>The batches rise steadily to the end of the run.</summary>
    Growth,

    /// <summary>The early part of the segments is unlike the rest.</summary>
    ShortSegments,

    /// <summary>The scenario has a duration of infinite variance.</summary>
    InfiniteVariance,

    /// <summary>The data that the model draws from is not what it takes it for. A note says how.</summary>
    Inputs,

    /// <summary>The model has said why, in a note of its own.</summary>
    Explained,
}
