using System.Collections.Concurrent;
using System.Reflection;

namespace Pdes.Routines;

/// <summary>
/// Compiles a model's routines, and the methods here that are marked for full optimisation, during set-up. Otherwise
/// each rank would hold up the others at its first events, and <c>auto</c> would take those for the usual ones.
/// </summary>
static class HotCode
{
    static readonly Type[] Marked =
    [
        typeof(Strands), typeof(Waits), typeof(Scene), typeof(Pool), typeof(Grant), typeof(Allotment),
        typeof(PoolLines), typeof(Demand), typeof(Measure),
    ];

    static readonly ConcurrentDictionary<Repertoire, bool> Compiled = [];

    public static void Compile(Repertoire repertoire)
    {
        if (!Compiled.TryAdd(repertoire, true)) return;
        foreach (RoutineKind kind in repertoire.Kinds) Frames.Compile(kind);
        IEnumerable<MethodInfo> own = Marked
            .SelectMany(type => type.GetMethods(Naming.Own | BindingFlags.Instance | BindingFlags.Static))
            .Where(method => method.MethodImplementationFlags.HasFlag(MethodImplAttributes.AggressiveOptimization));
        foreach (MethodInfo method in repertoire.Kinds.Select(kind => FrameCodec.StepOf(kind.Machine)).Concat(own))
            RuntimeHelpers.PrepareMethod(method.MethodHandle);
    }
}
