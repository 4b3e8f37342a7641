namespace Pdes.Engines.TimeWarp;

/// <summary>
/// What handlers have done besides changing their own struct, in order. Tallies wait here until their event commits,
/// except those that light logging leaves to the open batch.
/// </summary>
sealed unsafe class EffectLog : Escrow, IDisposable
{
    public Ring Records = new(sizeof(Effect));

    public Effect* this[long position]
    {
        [MethodImpl(AggressiveInlining)]
        get => (Effect*)Records[position];
    }

    [MethodImpl(AggressiveInlining)]
    public void Sent(int rank, in Envelope envelope) => Append(EffectKind.Sent, rank)->Envelope.Set(envelope);

    public void CancelledTimer(in Envelope timer) => Append(EffectKind.CancelledTimer, 0)->Envelope = timer;

    [MethodImpl(AggressiveOptimization)]
    public override void Add(Tally tally, long time, Int128 amount) =>
        Append(EffectKind.Tallied, tally.Index, time, amount);

    [MethodImpl(AggressiveOptimization)]
    public override void Count(Histogram histogram, long time, long value) =>
        Append(EffectKind.Counted, histogram.Index, time, value);

    [MethodImpl(AggressiveOptimization)]
    public override void AddToCell(int cell, long amount) => Append(EffectKind.AddedToCell, cell)->Low = (ulong)amount;

    [MethodImpl(AggressiveOptimization)]
    public override void Change(int level, long time, long change) =>
        Append(EffectKind.ChangedLevel, level, time, change);

    [MethodImpl(AggressiveOptimization)]
    public override void Recorded(int table, long position) =>
        Append(EffectKind.Recorded, table)->Low = (ulong)position;

    public override void AddFingerprint(long time, int process, ulong hash) =>
        Append(EffectKind.Fingerprinted, process, time, hash);

    [MethodImpl(AggressiveOptimization)]
    public override void Overwriting(int offset, ReadOnlySpan<byte> old)
    {
        for (int done = 0; done < old.Length; done += Effect.MaxBytes)
        {
            Effect* effect = Append(EffectKind.Overwrote, offset + done);
            effect->Detail = (byte)Math.Min(Effect.MaxBytes, old.Length - done);
            old.Slice(done, effect->Detail).CopyTo(new(effect->Bytes, Effect.MaxBytes));
        }
    }

    public override void Notified(NoticeKind kind) => Append(EffectKind.Notified, 0)->Detail = (byte)kind;

    public void Dispose() => Records.Dispose();

    [MethodImpl(AggressiveInlining)]
    Effect* Append(EffectKind kind, int where)
    {
        var effect = (Effect*)Records.Append();
        effect->Kind = kind;
        effect->Where = where;
        return effect;
    }

    [MethodImpl(AggressiveInlining)]
    void Append(EffectKind kind, int where, long time, Int128 amount)
    {
        Effect* effect = Append(kind, where);
        effect->Time = time;
        effect->Low = (ulong)amount;
        effect->High = (ulong)(amount >> 64);
    }
}
