namespace Pdes.Engines.TimeWarp;

/// <summary>How one rank's optimism has fared.</summary>
sealed class TimeWarpCounts
{
    public static readonly Figure LongestRollbackFigure = new("longest_rollback", IsLargestOfRanks: true, IsPeak: true);
    public static readonly Figure CascadedRollbacksFigure = new("cascaded_rollbacks");
    public static readonly Figure AntiMessagesFigure = new("anti_messages");
    public static readonly Figure GvtRoundsFigure = new("gvt_rounds", IsLargestOfRanks: true);

    public long RolledBackEvents;
    public long UncountedEvents;
    public long LongestRollback;
    public long Stragglers;
    public long CascadedRollbacks;
    public long AntiMessages;
    public long GvtRounds;

    public void AddTo(Figures figures)
    {
        figures[Figure.Events] += UncountedEvents - RolledBackEvents;
        figures[Figure.Rollbacks] = Stragglers + CascadedRollbacks;
        figures[Figure.RolledBackEvents] = RolledBackEvents;
        figures[LongestRollbackFigure] = LongestRollback;
        figures[Figure.Stragglers] = Stragglers;
        figures[CascadedRollbacksFigure] = CascadedRollbacks;
        figures[AntiMessagesFigure] = AntiMessages;
        figures[GvtRoundsFigure] = GvtRounds;
    }
}
