using System.ComponentModel;

// The compiler calls the members of a builder on an instance, though a builder here needs none.
#pragma warning disable CA1822, CA1000

namespace Pdes.Routines.CompilerServices;

/// <summary>Marks what a routine may await.</summary>
interface IRoutineAwaiter : INotifyCompletion;

[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct RoutineAwaiter : IRoutineAwaiter
{
    // After a wait the awaiter is a new one, in which this is false.
    readonly bool isPending;

    internal RoutineAwaiter(bool isCompleted) => isPending = !isCompleted;

    public bool IsCompleted => !isPending;

    [MethodImpl(AggressiveInlining)]
    public void GetResult() => Frames.Resumed(isPending);

    public void OnCompleted(Action continuation)
    {
    }
}

[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct RoutineAwaiter<T> : IRoutineAwaiter
{
    readonly bool isPending;

    internal RoutineAwaiter(bool isCompleted) => isPending = !isCompleted;

    public bool IsCompleted => !isPending;

    [MethodImpl(AggressiveInlining)]
    public unsafe T GetResult() => Unsafe.Read<T>(Frames.Resumed(isPending).Stage.Result);

    public void OnCompleted(Action continuation)
    {
    }
}

[EditorBrowsable(EditorBrowsableState.Never)]
public struct RoutineBuilder
{
    Plan plan;

    public readonly Routine Task => new(plan);

    public static RoutineBuilder Create() => default;

    [MethodImpl(AggressiveInlining)]
    public void Start<TMachine>(ref TMachine machine) where TMachine : IAsyncStateMachine =>
        plan = Frames.New(ref machine);

    [MethodImpl(AggressiveInlining)]
    public readonly void AwaitOnCompleted<TAwaiter, TMachine>(ref TAwaiter awaiter, ref TMachine machine)
        where TAwaiter : INotifyCompletion
        where TMachine : IAsyncStateMachine => Frames.Check<TAwaiter>();

    public readonly void AwaitUnsafeOnCompleted<TAwaiter, TMachine>(ref TAwaiter awaiter, ref TMachine machine)
        where TAwaiter : ICriticalNotifyCompletion
        where TMachine : IAsyncStateMachine => Frames.Check<TAwaiter>();

    [MethodImpl(AggressiveInlining)]
    public readonly void SetResult() => Waits.Returned(ref Scene.Current);

    public readonly void SetException(Exception exception) => Interrupts.Fail(ref Scene.Current, exception);

    public readonly void SetStateMachine(IAsyncStateMachine machine)
    {
    }
}

[EditorBrowsable(EditorBrowsableState.Never)]
public struct RoutineBuilder<T>
{
    Plan plan;

    public readonly Routine<T> Task => new(plan);

    public static RoutineBuilder<T> Create() => default;

    [MethodImpl(AggressiveInlining)]
    public void Start<TMachine>(ref TMachine machine) where TMachine : IAsyncStateMachine
    {
        Values.BytesOf<T>();
        plan = Frames.New(ref machine);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void AwaitOnCompleted<TAwaiter, TMachine>(ref TAwaiter awaiter, ref TMachine machine)
        where TAwaiter : INotifyCompletion
        where TMachine : IAsyncStateMachine => Frames.Check<TAwaiter>();

    public readonly void AwaitUnsafeOnCompleted<TAwaiter, TMachine>(ref TAwaiter awaiter, ref TMachine machine)
        where TAwaiter : ICriticalNotifyCompletion
        where TMachine : IAsyncStateMachine => Frames.Check<TAwaiter>();

    [MethodImpl(AggressiveInlining)]
    public readonly unsafe void SetResult(T result)
    {
        ref Scene scene = ref Scene.Current;
        Unsafe.Write(scene.Stage.Result, result);
        Waits.Returned(ref scene);
    }

    public readonly void SetException(Exception exception) => Interrupts.Fail(ref Scene.Current, exception);

    public readonly void SetStateMachine(IAsyncStateMachine machine)
    {
    }
}
