namespace Pdes.Engines.TimeWarp;

/// <summary>Event loops that enter each event in the journal, which must be the kernel's router.</summary>
sealed class JournalledLoops : IEventLoopFactory
{
    EventLoop IEventLoopFactory.LoopFor<TMessage, TProcess>(ProcessGroup<TMessage, TProcess> group)
    {
        var journal = (Journal<TMessage>)group.Kernel.Router;
        return new EventLoop<TMessage, TProcess, Seam<TMessage>>(group, new(journal));
    }

    readonly unsafe struct Seam<TMessage>(Journal<TMessage> journal) : IEventSeam<TMessage> where TMessage : unmanaged
    {
        [MethodImpl(AggressiveInlining)]
        public bool Admit<TSlot>(in Envelope envelope, in TMessage message, TSlot* slot) where TSlot : unmanaged
        {
            if (journal.Logging == Logging.Off)
            {
                journal.Pass(envelope);
                return true;
            }

            // Opening the entry may roll the LP back, so its state is read only after that.
            var saved = (TSlot*)journal.Open(envelope, message);
            *saved = *slot;
            return true;
        }
    }
}
