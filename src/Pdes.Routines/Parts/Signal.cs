namespace Pdes.Routines;

/// <summary>
/// Something that routines wait for together. It has no memory: only those who wait when it fires go on.
/// </summary>
public sealed class Signal() : Part(name: null)
{
    /// <summary>Waits until it next fires.</summary>
    public Routine Wait()
    {
        NewRequest(ref Scene.Current, out Plan plan);
        return new(plan);
    }

    /// <summary>Returns how many were waiting.</summary>
    public int Fire() => Audience.Tell(this, At, []);

    internal override void Begin(ref Scene scene, int ticket) => Audience.Join(ref scene, At, ticket);

    internal override void Withdraw(ref Scene scene, int ticket) => Audience.Leave(ref scene, this, At, ticket);

    private protected override void Declare(Setup setup) => At = setup.Reserve<TicketLine>();
}

/// <summary>A <see cref="Signal"/> that brings a value.</summary>
public sealed class Signal<T>() : Part(name: null) where T : unmanaged
{
    internal override string Outline => Naming.Outline(typeof(T));

    /// <inheritdoc cref="Signal.Wait"/>
    public Routine<T> Wait()
    {
        NewRequest(ref Scene.Current, out Plan plan, Values.BytesOf<T>());
        return new(plan);
    }

    /// <inheritdoc cref="Signal.Fire"/>
    public int Fire(T value) => Audience.Tell(this, At, MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    internal override void Begin(ref Scene scene, int ticket) => Audience.Join(ref scene, At, ticket);

    internal override void Withdraw(ref Scene scene, int ticket) => Audience.Leave(ref scene, this, At, ticket);

    private protected override void Declare(Setup setup) => At = setup.Reserve<TicketLine>();
}

/// <summary>The line of those who wait for a signal.</summary>
static class Audience
{
    public static void Join(ref Scene scene, int line, int ticket) =>
        scene.Memory.Edit<TicketLine>(line).Add(in scene.Memory, ticket);

    public static void Leave(ref Scene scene, Part signal, int line, int ticket)
    {
        scene.Memory.Edit<TicketLine>(line).Remove(in scene.Memory, ticket);
        scene.Trace(TraceEvent.GivesUp, scene.Memory.Read<Ticket>(ticket).Strand, signal);
        scene.Memory.Free(ticket);
    }

    public static int Tell(Part signal, int at, scoped ReadOnlySpan<byte> value)
    {
        ref Scene scene = ref Scene.Current;
        scene.Trace(TraceEvent.Fires, scene.Running, signal);
        ref TicketLine line = ref scene.Memory.Edit<TicketLine>(at);
        int told = 0;
        for (; line.First is not 0 and var ticket; told++)
        {
            line.Remove(in scene.Memory, ticket);
            value.CopyTo(scene.Memory.EditBehind<Ticket>(ticket, value.Length));
            scene.Trace(TraceEvent.GoesOn, scene.Memory.Read<Ticket>(ticket).Strand, signal);
            Waits.Answer(ref scene, ticket);
        }

        scene.Settle();
        return told;
    }
}
