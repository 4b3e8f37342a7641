using Pdes.Kernel;

namespace Pdes.Engines.TimeWarp;

/// <summary>What handlers have done besides changing their own struct, in order. Tallies wait here until their event commits.</summary>
sealed unsafe class EffectLog : IDisposable
{
    public Ring Records = new(sizeof(Effect));

    public Effect* this[long position]
    {
        [MethodImpl(AggressiveInlining)]
        get => (Effect*)Records[position];
    }

    [MethodImpl(AggressiveInlining)]
    public Effect* Add(EffectKind kind, int where)
    {
        var effect = (Effect*)Records.Append();
        effect->Kind = kind;
        effect->Where = where;
        return effect;
    }

    [MethodImpl(AggressiveInlining)]
    public void Add(EffectKind kind, int where, long time, Int128 amount)
    {
        Effect* effect = Add(kind, where);
        effect->Time = time;
        effect->Low = (ulong)amount;
        effect->High = (ulong)(amount >> 64);
    }

    [MethodImpl(AggressiveInlining)]
    public void Sent(int rank, in Envelope envelope) => Add(EffectKind.Sent, rank)->Envelope.Set(envelope);

    /// <summary>The running LP is about to overwrite these bytes of its memory.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void Overwriting(int offset, ReadOnlySpan<byte> old)
    {
        for (int done = 0; done < old.Length; done += Effect.MaxBytes)
        {
            Effect* effect = Add(EffectKind.Overwrote, offset + done);
            effect->Detail = (byte)Math.Min(Effect.MaxBytes, old.Length - done);
            old.Slice(done, effect->Detail).CopyTo(new(effect->Bytes, Effect.MaxBytes));
        }
    }

    public void Dispose() => Records.Dispose();
}
