namespace Pdes.Engines.TimeWarp;

/// <summary>How much the journal keeps of each event.</summary>
enum Logging : byte
{
    /// <summary>Nothing, for events that nothing can undo.</summary>
    Off,

    /// <summary>Not its sends, nor its sums in the open batch. A rollback finds those by running it again.</summary>
    Light,

    Full,
}
