namespace Pdes.Kernel;

/// <summary>Makes an engine's own event loop for each type of LP.</summary>
interface IEventLoopFactory
{
    EventLoop LoopFor<TMessage, TProcess>(ProcessGroup<TMessage, TProcess> group)
        where TMessage : unmanaged
        where TProcess : unmanaged, IProcess<TMessage>;
}
