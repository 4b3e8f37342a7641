namespace Pdes.Kernel;

/// <summary>Hears what LPs report with <see cref="Context{TMessage}.Track"/>.</summary>
abstract class MoveWatcher
{
    public abstract void Track(int origin, int destination, long now);
}
