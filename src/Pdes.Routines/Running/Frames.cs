using Pdes.Routines.CompilerServices;

namespace Pdes.Routines;

/// <summary>What the compiler's code asks of the scene as a routine is called, waits and goes on.</summary>
static unsafe class Frames
{
    /// <summary>Keeps the arguments of a call, which does not run until it is started.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Plan New<TMachine>(ref TMachine machine)
    {
        ref Scene scene = ref Scene.Current;
        int routine = scene.Stage.Repertoire.IndexOf(Of<TMachine>.Kind);
        scene.NewPlanned<NodeHead>(NodeKind.Call, out Plan plan, Of<TMachine>.Bytes).Detail = (ushort)routine;
        Of<TMachine>.Write(scene.Stage.References, ref machine, scene.Memory.Edit(plan.Node + 1, Of<TMachine>.Bytes));
        return plan;
    }

    [MethodImpl(AggressiveInlining)]
    public static void Check<TAwaiter>()
    {
        if (typeof(TAwaiter).IsAssignableTo(typeof(IRoutineAwaiter))) return;
        throw new RoutineException("it awaited a Task or the like, which runs in real time. A routine can await only "
            + "other routines and the waits of the simulation, such as Hold");
    }

    [MethodImpl(AggressiveInlining)]
    public static ref Scene Resumed(bool isPending)
    {
        if (isPending) ThrowBlocked();
        ref Scene scene = ref Scene.Current;
        if (scene.Upset != Upset.None) Interrupts.Throw(ref scene);
        return ref scene;
    }

    /// <summary>
    /// Makes the code for a routine's frames before any that calls it, which then has its size as a constant.
    /// </summary>
    public static void Compile(RoutineKind kind) =>
        RuntimeHelpers.RunClassConstructor(typeof(Of<>).MakeGenericType(kind.Machine).TypeHandle);

    static void ThrowBlocked() => throw new RoutineException("it asked for the result of a routine without await");

    static class Of<TMachine>
    {
        public static readonly RoutineKind Kind = RoutineKind.Of(typeof(TMachine));
        public static readonly int Bytes = Kind.Codec.Bytes;
        public static readonly FrameWriter<TMachine> Write = Kind.Codec.CompileWriter<TMachine>();
    }
}
