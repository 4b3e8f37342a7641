using System.Runtime.CompilerServices;

namespace Pdes.Routines.Tests.Reference;

/// <summary>Starts a wait, which calls <see cref="Request.Complete"/> now or later.</summary>
delegate void Begin(Request request);

/// <summary>One wait of a fiber, or of a lane of its race.</summary>
sealed class Request(Fiber fiber)
{
    public Fiber Fiber => fiber;

    public Action Withdraw { get; set; } = () => { };

    /// <summary>Null while it is being begun, when whoever does that looks at <see cref="IsDone"/>.</summary>
    public Action? Completed { get; set; }

    public bool IsDone { get; private set; }

    public object? Value { get; private set; }

    public void Complete(object? value = null)
    {
        (IsDone, Value) = (true, value);
        Completed?.Invoke();
    }

    /// <summary>Puts it in a list, from which a withdrawal takes it.</summary>
    public void Join<T>(List<T> line, T entry)
    {
        line.Add(entry);
        Withdraw = () => line.Remove(entry);
    }
}

sealed class Interruption(int cause, PlainGrant? revoked) : Exception
{
    public int Cause => cause;

    public PlainGrant? Revoked => revoked;
}

/// <param name="deadline">Null if the whole fiber is cancelled.</param>
sealed class Cancellation(object? deadline) : Exception
{
    public object? Deadline => deadline;
}

/// <summary>An entity, or a branch that has code. Its frames are those of ordinary tasks.</summary>
sealed class Fiber(Town town, long entity) : INotifyCompletion
{
    Request? waiting;
    Action? continuation;
    Func<Exception>? upset;

    public Town Town { get; set; } = town;

    public long Entity => entity;

    public bool IsCancelled { get; private set; }

    public bool HasEnded { get; private set; }

    public bool IsWokenByInterrupt { get; private set; }

    public List<Interruption> Interrupts { get; } = [];

    public List<Request> Watchers { get; } = [];

    public bool IsCompleted => false;

    bool IsDisturbed => IsCancelled || Interrupts.Count > 0;

    public Fiber GetAwaiter() => this;

    public void OnCompleted(Action continuation) => this.continuation = continuation;

    public void GetResult()
    {
        (Func<Exception>? thrown, upset, IsWokenByInterrupt) = (upset, null, false);
        if (thrown is not null) throw thrown();
    }

    /// <param name="ended">Gets the result, unless it has been cancelled.</param>
    public void Start(Func<Fiber, Task<int>> body, Action<int>? ended = null) => Town.MakeReady(async void () =>
    {
        int result = 0;
        try
        {
            if (!IsCancelled) result = await body(this);
        }
        catch (Cancellation)
        {
        }

        HasEnded = true;
        if (!IsCancelled) ended?.Invoke(result);
        while (Watchers is [var first, ..])
        {
            Watchers.RemoveAt(0);
            first.Complete(result);
        }
    });

    public async Task<object?> Await(Begin begin, Action? waits = null)
    {
        if (IsDisturbed) throw TakeUpset();
        var request = new Request(this);
        begin(request);
        Town.Settle();
        if (request.IsDone) return request.Value;
        if (IsDisturbed)
        {
            request.Withdraw();
            Town.Settle();
            throw TakeUpset();
        }

        waits?.Invoke();
        waiting = request;
        request.Completed = () => Wake(upset: null);
        await this;
        return request.Value;
    }

    public async Task Travel(Town to, long time)
    {
        Town from = Town;
        from.MakeReady(() => from.Timeline.Schedule(from, to, time, priority: 0, () => to.MakeReady(continuation!)));
        await this;
        Town = to;
    }

    public void Interrupt(Interruption interruption)
    {
        Interrupts.Add(interruption);
        if (waiting is null) return;
        IsWokenByInterrupt = true;
        Abort(TakeInterrupt);
    }

    public void Cancel()
    {
        IsCancelled = true;
        if (waiting is not null) Abort(() => new Cancellation(deadline: null));
    }

    public void Abort(Func<Exception> reason)
    {
        Request request = waiting!;
        waiting = null;
        request.Withdraw();
        Wake(reason);
    }

    void Wake(Func<Exception>? upset)
    {
        (waiting, this.upset) = (null, upset);
        Town.MakeReady(() => continuation!());
    }

    Exception TakeUpset() => IsCancelled ? new Cancellation(deadline: null) : TakeInterrupt();

    Interruption TakeInterrupt()
    {
        Interruption first = Interrupts[0];
        Interrupts.RemoveAt(0);
        return first;
    }
}
