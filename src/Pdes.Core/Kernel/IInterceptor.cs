namespace Pdes.Kernel;

/// <summary>A protocol that must see, or be able to take back, what handlers do besides changing their own state.</summary>
interface IUndoLog
{
    /// <summary>Takes the addition, to apply it when the event commits.</summary>
    void Tallied(Tally tally, long time, Int128 amount);

    /// <inheritdoc cref="Tallied"/>
    void Counted(Histogram histogram, long time, long value);

    /// <inheritdoc cref="Tallied"/>
    void Traced(int process, long time, ulong hash);

    /// <summary>The running LP is about to overwrite these bytes of its memory.</summary>
    void Overwriting(int offset, ReadOnlySpan<byte> old);
}

/// <summary>A protocol that stands between the LPs, the channels and the event set.</summary>
interface IInterceptor<TMessage> where TMessage : unmanaged
{
    /// <summary>Takes an event that the running LP sends to <paramref name="rank"/>, which may be this one.</summary>
    void Send(int rank, in Envelope envelope, in TMessage message);

    void Receive(ReadOnlySpan<Event<TMessage>> batch);
}
