namespace Pdes.Routines;

/// <summary>The LP of one site. Each of its handlers opens a scene, in which the routines run.</summary>
unsafe struct RoutineSite : IProcess<RoutineMessage>
{
    SiteState state = default;

    public RoutineSite()
    {
    }

    public void Start(ref Context<RoutineMessage> sim) => Visit(ref sim, static (ref scene, model) =>
    {
        scene.Memory.Begin(scene.Stage.FirstNode);
        foreach (Part part in scene.Stage.Parts) part.Start(ref scene);
        scene.Settle();
        Strands.Launch(ref scene, model.Begin().Plan);
        Strands.RunReady(ref scene);
        Inspector.Watch(ref scene);
        return 0;
    });

    [MethodImpl(AggressiveInlining)]
    public void Handle(in RoutineMessage message, ref Context<RoutineMessage> sim)
    {
        Stage stage = sim.Model<RoutineModel>().Stage;
        Scene scene = default;
        Scene.Open(ref scene, stage, (SiteState*)Unsafe.AsPointer(ref state), ref sim);
        try
        {
            Play(ref scene, message);
        }
        finally
        {
            Scene.Close();
        }
    }

    public void Finish(ref Context<RoutineMessage> sim) => Visit(ref sim, static (ref scene, model) =>
    {
        foreach (Part part in scene.Stage.Parts) part.Finish(ref scene);
        model.Finish(ref scene);
        return 0;
    });

    public double Visit(ref Context<RoutineMessage> sim, Visitor visitor)
    {
        var model = sim.Model<RoutineModel>();
        Scene scene = default;
        Scene.Open(ref scene, model.Stage, (SiteState*)Unsafe.AsPointer(ref state), ref sim);
        try
        {
            return visitor(ref scene, model);
        }
        finally
        {
            Scene.Close();
        }
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    static void Play(ref Scene scene, RoutineMessage message)
    {
        switch (message.Kind)
        {
            case MessageKind.HoldEnds: Waits.EndHold(ref scene, message.Subject, message.Serial); break;
            case MessageKind.DeadlinePasses: Guards.Expire(ref scene, message.Subject, message.Serial); break;
            case MessageKind.ShiftEnds: scene.Stage.Parts[message.Subject].Wake(ref scene); break;
            default: Journeys.Receive(ref scene, message); break;
        }

        scene.Settle();
        Strands.RunReady(ref scene);
        Inspector.Watch(ref scene);
    }

    public delegate double Visitor(ref Scene scene, RoutineModel model);
}

/// <summary>The same for a model that has an importance.</summary>
struct SplittableRoutineSite : ISplittableProcess<RoutineMessage>
{
    RoutineSite site;

    public void Start(ref Context<RoutineMessage> sim) => site.Start(ref sim);

    public void Handle(in RoutineMessage message, ref Context<RoutineMessage> sim) => site.Handle(message, ref sim);

    public void Finish(ref Context<RoutineMessage> sim) => site.Finish(ref sim);

    public double Importance(ref Context<RoutineMessage> sim) =>
        site.Visit(ref sim, static (ref _, model) => model.ImportanceHere());
}
