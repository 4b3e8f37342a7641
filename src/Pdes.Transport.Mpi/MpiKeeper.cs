namespace Pdes.Transport.Mpi;

/// <summary>
/// The thread that starts MPI, keeps its pulse going between calls, and stops it as the process exits. MPI wants to be
/// stopped by the thread that started it, and a program's own threads may be gone by then.
/// </summary>
static class MpiKeeper
{
    static readonly TimeSpan IdlePause = TimeSpan.FromSeconds(1);

    public static Task<MpiWorld> Start(Func<MpiWorld> start)
    {
        var started = new TaskCompletionSource<MpiWorld>();
        new Thread(() => Keep(start, started)) { IsBackground = true, Name = "MPI keeper" }.Start();
        return started.Task;
    }

    static void Keep(Func<MpiWorld> start, TaskCompletionSource<MpiWorld> started)
    {
        MpiWorld world;
        try
        {
            world = start();
        }
        catch (Exception error)
        {
            started.SetException(error);
            return;
        }

        var exiting = new TaskCompletionSource();
        var closed = new TaskCompletionSource();
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
        {
            exiting.TrySetResult();
            closed.Task.Wait();
        };
        started.SetResult(world);
        try
        {
            while (!exiting.Task.Wait(IdlePause)) world.BeatIfIdle();
            world.Close();
            closed.SetResult();
        }
        catch (TransportException failure)
        {
            world.Abort(failure);
        }
    }
}
