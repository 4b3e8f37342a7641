namespace Pdes.Routines;

/// <summary>
/// A way from any site to any other, with the time that it takes. The shortest such time is the model's lookahead, so
/// the longer it is, the more the model gains from several cores.
/// </summary>
public sealed class Route(Duration time) : Part(name: null)
{
    internal Duration Time => time;

    /// <summary>Moves the entity to a site, where it goes on. It may hold nothing of the site that it leaves.</summary>
    /// <param name="plus">More time, such as for the distance.</param>
    public Routine To(int site, double plus = 0)
    {
        ref Scene scene = ref Scene.Current;
        long ticks = TicksTo(ref scene, site, plus);
        ref Ticket request = ref NewRequest(ref scene, out Plan plan);
        request.Subject = site;
        request.Amount = ticks;
        return new(plan);
    }

    /// <summary>Launches a routine at a site, once the time has passed. Its arguments are the message.</summary>
    /// <param name="plus">More time, such as for the distance.</param>
    public void Send(int site, Routine routine, double plus = 0)
    {
        ref Scene scene = ref Scene.Current;
        _ = Index;
        long ticks = TicksTo(ref scene, site, plus);
        scene.Claim(routine.Plan);
        if (routine.Plan.IsHold || scene.Memory.KindOf(routine.Plan.Node) != NodeKind.Call)
            throw new RoutineException("only a call of an async method can be sent. Put the wait in such a method");
        int strand = Strands.NewEntity(ref scene, routine: 0).Node;
        Stack.Push(ref scene, strand, routine.Plan.Node);
        Journeys.Depart(ref scene, strand, site, ticks);
    }

    /// <summary>It leaves on its next turn, when its frame has been saved.</summary>
    internal override void Begin(ref Scene scene, int ticket)
    {
        int strand = scene.Memory.Read<Ticket>(ticket).Strand;
        Journeys.Check(ref scene, strand);
        Strands.MakeReady(ref scene, strand, Cue.Travel);
    }

    long TicksTo(ref Scene scene, int site, double plus)
    {
        int sites = scene.Stage.SiteCount;
        if ((uint)site >= (uint)sites)
            throw new RoutineException($"there is no site {site}, as they go from 0 to {sites - 1}");
        long more = scene.Stage.TicksOf(plus);
        return Luck.StreamOf(ref scene).Sample(time) + (more == Strand.Endless ? TimeScale.MaxTicks : more);
    }
}
