namespace Pdes.Kernel;

/// <summary>A protocol that stands between the LPs, the channels and the event set.</summary>
interface IInterceptor<TMessage> where TMessage : unmanaged
{
    /// <summary>Takes an event that the running LP sends to <paramref name="rank"/>, which may be this one. Returns the place for its message.</summary>
    ref TMessage Send(int rank, Envelope envelope);

    void Receive(ReadOnlySpan<Event<TMessage>> batch);
}
