namespace Pdes.Models.Queueing.Operations;

/// <summary>What becomes of the servers that are busy when their shift ends.</summary>
enum ShiftEnding
{
    /// <summary>They count towards the next shift. Those beyond its count finish their jobs and leave.</summary>
    Overtime,

    /// <summary>The same, but those beyond its count send their jobs back to the line.</summary>
    Interruption,

    /// <summary>All finish their jobs and leave, beside a whole new shift.</summary>
    Handover,
}

sealed record Shifts(Cycle Cycle, int[] Counts, ShiftEnding Ending);
