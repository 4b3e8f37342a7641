namespace Pdes.Modeling;

/// <summary>
/// A logical process (LP): a struct whose fields are its whole state. It may change that state and
/// call <c>sim</c>, and must change nothing else.
/// </summary>
public interface IProcess<TMessage> where TMessage : unmanaged
{
    /// <summary>
    /// Runs once at time 0, before any event. What it sends needs a link but may be sooner than the link's lookahead.
    /// </summary>
    void Start(ref Context<TMessage> sim)
    {
    }

    void Handle(in TMessage message, ref Context<TMessage> sim);

    /// <summary>Runs once at the time the run reached, to close statistics.</summary>
    void Finish(ref Context<TMessage> sim)
    {
    }
}
