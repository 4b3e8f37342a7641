using System.Runtime.ExceptionServices;
using Pdes.Kernel;

namespace Pdes.Hosting.Library;

/// <summary>
/// A kernel with all of a model's LPs, of which only one runs. It is the only rank, so an LP's index is its id.
/// </summary>
sealed unsafe class LoneProcess<TProcess, TMessage> : IDisposable
    where TProcess : unmanaged, IProcess<TMessage>
    where TMessage : unmanaged
{
    readonly ProcessSlot<TProcess>* slot;
    uint deliveries;

    public LoneProcess(Model model, int? id)
    {
        if (model is not Model<TMessage>)
            throw new SimulationInputException($"{model.GetType().Name} has no messages of {typeof(TMessage).Name}.");
        Kernel = (RankKernel<TMessage>)Placement.CreateSoloKernel(new(model));
        Id = id ?? Enumerable.Range(0, Kernel.ProcessCount).FirstOrDefault(other => GroupOf(other) is not null);
        if (GroupOf(Id) is not { } group)
        {
            Kernel.Dispose();
            string name = typeof(TProcess).Name;
            throw new SimulationInputException($"The model has no LP {(id is null ? "" : $"{id} ")}of type {name}.");
        }

        slot = group.SlotOf(Id);
        Recorder = new(Kernel);
        Kernel.Router = Recorder;
    }

    public RankKernel<TMessage> Kernel { get; }

    public SendRecorder<TMessage> Recorder { get; }

    public int Id { get; }

    public ref TProcess State => ref slot->State;

    public void Start() => InOwnLoop(_ =>
    {
        Kernel.Current = new() { Time = -1, Order = (uint)Id, Target = Id };
        var sim = new Context<TMessage>(Kernel, ref slot->Header, now: 0);
        slot->State.Start(ref sim);
        Recorder.DeliverOwn();
    });

    /// <summary>Adds a message as if from an LP after all others, and after the events that have run.</summary>
    public void Post(long time, TMessage message, sbyte priority)
    {
        int depth = Kernel.Current.Time == time ? Kernel.Current.Depth + 1 : 0;
        ulong order = Envelope.OrderOf(depth, priority, sender: Kernel.ProcessCount);
        Kernel.Events.Add(new() { Time = time, Order = order, Sequence = deliveries, Target = Id }) = message;
        deliveries++;
    }

    public void RunThrough(long time) => InOwnLoop(loop =>
    {
        Kernel.Limit = Math.Min(time + 1, Kernel.End);
        while (loop.Run(budget: 1) == 0) Recorder.DeliverOwn();
    });

    public void Finish(long time) => InOwnLoop(_ =>
    {
        Kernel.Router = new DiscardingRouter<TMessage>(Kernel, keepsLocalEvents: false);
        Kernel.Current = new() { Time = time, Order = (uint)Id, Target = Id };
        var sim = new Context<TMessage>(Kernel, ref slot->Header, time);
        slot->State.Finish(ref sim);
    });

    /// <summary>The reader gets a copy of the LP, and its collections are put back afterwards.</summary>
    public T Read<T>(LpReader<TProcess, TMessage, T> read, long now)
    {
        ProcessSlot<TProcess> copy = *slot;
        byte[] memory = Kernel.Memory.Used(Id).ToArray();
        var sim = new Context<TMessage>(Kernel, ref copy.Header, now);
        try
        {
            return read(ref copy.State, ref sim);
        }
        finally
        {
            Kernel.Memory.Restore(Id, 0, memory);
        }
    }

    public void Dispose() => Kernel.Dispose();

    ProcessGroup<TMessage, TProcess>? GroupOf(int id) =>
        id >= 0 && id < Kernel.ProcessCount ? Kernel.GroupOf(id) as ProcessGroup<TMessage, TProcess> : null;

    /// <summary>The kernel would keep only the text of what a handler throws, so it is carried past.</summary>
    void InOwnLoop(Action<EventLoop> run)
    {
        ExceptionDispatchInfo? thrown = null;
        Kernel.ForEachLoop(loop =>
        {
            try
            {
                if (loop.Locals.Contains(Id)) run(loop);
            }
            catch (Exception error) when (error is not ModelException)
            {
                thrown = ExceptionDispatchInfo.Capture(error);
            }
        });
        thrown?.Throw();
        if (Kernel.Notices.EarliestFault is { } brokenRule) throw new SimulationFailedException(brokenRule.Text);
    }
}
