namespace Pdes.Routines;

/// <summary>
/// The desk at which strands wait for a reply, or for the end of an entity. A value is kept until it has been collected
/// once, as nothing could tell when the last handle to it has gone.
/// </summary>
sealed unsafe class Replies() : Part("a reply")
{
    // What a request's count says that it waits for.
    const int ForEnd = 0, ForValue = 1;

    public static Handle New(ref Scene scene, int bytes)
    {
        ref ReplyState reply = ref scene.Memory.New<ReplyState>(NodeKind.Reply, out int at, bytes);
        reply.Head.Detail = (ushort)bytes;
        reply.Serial = scene.NextSerial();
        return new(at, scene.SiteIndex, reply.Serial);
    }

    public static void Tie(ref Scene scene, int reply, int entity)
    {
        scene.Memory.Edit<ReplyState>(reply).Producer = entity;
        scene.Memory.Edit<Strand>(entity).Owner = reply;
    }

    public static Plan PlanEnd(Handle entity) => PlanWait(entity, ForEnd, bytes: 0);

    public static Plan PlanValue(Handle reply, int bytes) => PlanWait(reply, ForValue, bytes);

    /// <summary>The scene has the value. False if the reply is no longer wanted.</summary>
    public static bool TryGive(ref Scene scene, Handle reply)
    {
        int at = Find(ref scene, reply);
        if (at == 0) return false;
        if (scene.Memory.Read<ReplyState>(at).IsGiven) throw new RoutineException("it gave one reply twice");
        Give(ref scene, at, hasValue: true);
        return true;
    }

    public static void EndOfEntity(ref Scene scene, int reply, bool hasResult) => Give(ref scene, reply, hasResult);

    /// <summary>The entity whose end a request waits for; 0 for a plain reply.</summary>
    public static int ProducerFor(ref Scene scene, int ticket) =>
        scene.Memory.Read<ReplyState>(scene.Memory.Read<Ticket>(ticket).Subject).Producer;

    internal override void Begin(ref Scene scene, int ticket)
    {
        Ticket request = scene.Memory.Read<Ticket>(ticket);
        var handle = new Handle(request.Subject, scene.SiteIndex, request.Amount);
        int at = request.Count == ForEnd ? OfEntity(ref scene, handle) : Find(ref scene, handle);
        if (at == 0 && request.Count == ForValue)
        {
            throw new RoutineException("it waited for a result or a reply that is no longer kept. One is gone once it "
                + "has been collected or its entity cancelled, and a reply also once its wait has been given up");
        }

        if (at == 0)
        {
            Waits.Answer(ref scene, ticket);
            return;
        }

        scene.Memory.Edit<Ticket>(ticket).Subject = at;
        ref ReplyState reply = ref scene.Memory.Edit<ReplyState>(at);
        reply.Waiters.Add(in scene.Memory, ticket);
        if (reply.IsGiven) Share(ref scene, at, hasValue: true);
    }

    internal override void Withdraw(ref Scene scene, int ticket)
    {
        int at = scene.Memory.Read<Ticket>(ticket).Subject;
        ref ReplyState reply = ref scene.Memory.Edit<ReplyState>(at);
        reply.Waiters.Remove(in scene.Memory, ticket);
        scene.Trace(TraceEvent.GivesUp, scene.Memory.Read<Ticket>(ticket).Strand, this);
        scene.Memory.Free(ticket);
        if (reply is { Producer: 0, IsGiven: false, Waiters.IsEmpty: true }) scene.Memory.Free(at);
    }

    internal override string DescribeWait(ref Scene scene, int ticket) =>
        ProducerFor(ref scene, ticket) is not 0 and var entity
            ? $"for the end of entity {scene.Memory.Read<Strand>(entity).EntityNumber}"
            : "for a reply";

    static Plan PlanWait(Handle subject, int what, int bytes)
    {
        ref Scene scene = ref Scene.Current;
        int node = scene.NodeOf(subject, what == ForEnd ? "an entity" : "a result or a reply");
        ref Ticket request = ref ((Replies)scene.Stage.Parts[0]).NewRequest(ref scene, out Plan plan, bytes);
        request.Subject = node;
        request.Amount = subject.Number;
        request.Count = what;
        return plan;
    }

    static int Find(ref Scene scene, Handle reply)
    {
        int at = scene.NodeOf(reply, "a reply");
        bool isReply = scene.Memory.Has(at, NodeKind.Reply);
        return isReply && scene.Memory.Read<ReplyState>(at).Serial == reply.Number ? at : 0;
    }

    /// <summary>An entity with no result gets a reply only once someone waits for it.</summary>
    static int OfEntity(ref Scene scene, Handle entity)
    {
        int strand = Strands.Find(ref scene, entity);
        if (strand == 0) return 0;
        if (scene.Memory.Read<Strand>(strand).Owner == 0) Tie(ref scene, New(ref scene, bytes: 0).Node, strand);
        return scene.Memory.Read<Strand>(strand).Owner;
    }

    static void Give(ref Scene scene, int at, bool hasValue)
    {
        ref ReplyState reply = ref scene.Memory.Edit<ReplyState>(at);
        reply.IsGiven = true;
        int bytes = reply.Head.Detail;
        new Span<byte>(scene.Stage.Result, bytes).CopyTo(scene.Memory.EditBehind<ReplyState>(at, bytes));
        Share(ref scene, at, hasValue);
    }

    static void Share(ref Scene scene, int at, bool hasValue)
    {
        ref ReplyState reply = ref scene.Memory.Edit<ReplyState>(at);
        bool isSpent = reply.Head.Detail == 0 || !hasValue;
        while (reply.Waiters.First is not 0 and var ticket)
        {
            reply.Waiters.Remove(in scene.Memory, ticket);
            ref readonly Ticket request = ref scene.Memory.Read<Ticket>(ticket);
            if (request.Count == ForValue && !hasValue)
                throw new RoutineException(
                    $"{Stack.NameOf(ref scene, request.Strand)} waited for the result of an entity that was cancelled");
            isSpent |= request.Count == ForValue;
            int bytes = request.Head.Detail;
            scene.Memory.ReadBehind<ReplyState>(at, bytes).CopyTo(scene.Memory.EditBehind<Ticket>(ticket, bytes));
            scene.Trace(TraceEvent.GoesOn, request.Strand);
            Waits.Answer(ref scene, ticket);
        }

        if (isSpent) scene.Memory.Free(at);
    }
}
