namespace Pdes.Routines;

/// <summary>Deadlines, and waits that an interrupt ends with no exception.</summary>
static unsafe class Guards
{
    /// <summary>For <see cref="Guard.Patience"/>.</summary>
    public const long AgainstInterrupts = -2;

    // What ends at the very deadline is in time.
    const sbyte AfterOthers = 1;

    /// <summary>That of a result which is only the flag.</summary>
    public static Nest NoValue => new(Offset: sizeof(bool), Bytes: 0);

    public static Plan Within(Plan inner, double time, Nest value)
    {
        long ticks = Scene.Current.Stage.TicksOf(time);
        return Around(inner, ticks == Strand.Endless ? long.MaxValue : ticks, value);
    }

    public static Plan Within(Plan inner, Duration patience, Nest value) =>
        Around(inner, Luck.StreamOf(ref Scene.Current).Sample(patience), value);

    public static Plan Around(Plan inner, long patience, Nest value)
    {
        ref Scene scene = ref Scene.Current;
        scene.Claim(inner);
        ref Guard guard = ref scene.NewPlanned<Guard>(NodeKind.Guard, out Plan plan);
        guard.Inner = inner;
        guard.Patience = patience;
        guard.Value = value;
        return plan;
    }

    /// <inheritdoc cref="Waits.Begin"/>
    public static bool Enter(ref Scene scene, int strand, int at)
    {
        Stack.Push(ref scene, strand, at);
        if (Waits.Begin(ref scene, strand, scene.Memory.Read<Guard>(at).Inner))
        {
            Leave(ref scene, strand);
            return true;
        }

        ref Guard guard = ref scene.Memory.Edit<Guard>(at);
        if (guard.Patience is AgainstInterrupts or long.MaxValue) return false;
        guard.Strand = strand;
        guard.Timer = scene.NextSerial();
        scene.SendToSelf(MessageKind.DeadlinePasses, at, guard.Timer, guard.Patience, AfterOthers);
        return false;
    }

    /// <summary>Pops the guard on top of a stack, and makes its result of the scene's.</summary>
    public static void Leave(ref Scene scene, int strand)
    {
        int at = scene.Memory.Read<Strand>(strand).Top;
        ref readonly Guard guard = ref scene.Memory.Read<Guard>(at);
        (ushort offset, ushort bytes) = guard.Value;
        var result = new Span<byte>(scene.Stage.Result, offset + bytes);
        bool isExpired = scene.ExpiredGuard == at;
        if (isExpired) scene.ExpiredGuard = 0;
        if (scene.Upset == Upset.None)
        {
            result[..bytes].CopyTo(result[offset..]);
            result[..offset].Clear();
            result[0] = 1;
        }
        else if (scene.Upset == Upset.Cancelled ? isExpired : StopsInterrupt(in guard, scene.Upset))
        {
            result.Clear();
            scene.Upset = Upset.None;
            scene.IsUnwinding = false;
        }

        Stack.Pop(ref scene, strand);
    }

    /// <summary>A timer has gone off, which may be that of a guard that is long gone.</summary>
    public static void Expire(ref Scene scene, int at, long timer)
    {
        if (scene.Memory.KindOf(at) != NodeKind.Guard || scene.Memory.Read<Guard>(at).Timer != timer) return;
        int strand = scene.Memory.Read<Guard>(at).Strand;
        scene.Trace(TraceEvent.TimesOut, strand);
        scene.ExpiredGuard = at;
        Waits.Withdraw(ref scene, strand);
        Strands.MakeReady(ref scene, strand, Cue.Cancelled);
    }

    static bool StopsInterrupt(ref readonly Guard guard, Upset upset) =>
        guard.Patience == AgainstInterrupts && upset == Upset.Interrupted;
}
