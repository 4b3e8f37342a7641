namespace Pdes.Hosting;

/// <summary>The values of <c>--protocol</c>.</summary>
public enum ProtocolKind
{
    Auto,
    Sequential,
    NullMessage,
    Window,
    TimeWarp,
    Lookback,
    LookbackEit,
    HybridLookback,
    LookaheadEit,
    Relaxation,
    RecurrentState,
    Replications,
    Splitting,
}
