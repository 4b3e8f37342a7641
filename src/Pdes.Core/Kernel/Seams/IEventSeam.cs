namespace Pdes.Kernel;

/// <summary>What an engine does before each event. It is a struct, so that it is compiled into the loop.</summary>
unsafe interface IEventSeam<TMessage> where TMessage : unmanaged
{
    /// <summary>The event has left the set, and is about to run in <paramref name="slot"/>.</summary>
    /// <returns>False if the engine takes it in the handler's place.</returns>
    bool Admit<TSlot>(in Envelope envelope, in TMessage message, TSlot* slot) where TSlot : unmanaged;
}

/// <summary>Does nothing, and costs nothing.</summary>
readonly unsafe struct NoSeam<TMessage> : IEventSeam<TMessage> where TMessage : unmanaged
{
    public bool Admit<TSlot>(in Envelope envelope, in TMessage message, TSlot* slot) where TSlot : unmanaged => true;
}
