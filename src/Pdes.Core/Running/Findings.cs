using Pdes.Protocols.Lines;
using Pdes.Protocols.TimeWarp;
using Pdes.TimeParallel;

namespace Pdes.Running;

/// <summary>What a protocol has learnt about a run beyond its counts. Each is complete on rank 0, and null under other protocols.</summary>
sealed record Findings(Recurrence? Recurrence = null, LineTraffic? Lines = null, TimeHorizon? Horizon = null);
