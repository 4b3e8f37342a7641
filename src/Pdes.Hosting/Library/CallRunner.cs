using System.Globalization;
using System.Text.Json;
using Pdes.Hosting.Studies;
using Pdes.Transport.Mpi;

namespace Pdes.Hosting.Library;

/// <summary>Runs a call on threads or on the launcher's ranks, and leaves them fit for the next.</summary>
sealed class CallRunner<T>(SimulationCall call, ModelCatalog models, Func<Study, T> work) where T : Saved
{
    public T Run(Launch? launch)
    {
        // Notes and messages must read the same in any program. The threads of the ranks inherit this.
        CultureInfo callers = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            // A shell inside a job step passes on the step's variables to programs that want no part in it.
            bool standsAlone = launch is { IsInherited: true } && call.Options.Threads is not null;
            return launch is null || standsAlone ? RunOnThreads() : RunOnMpi(launch);
        }
        finally
        {
            CultureInfo.CurrentCulture = callers;
        }
    }

    T RunOnThreads()
    {
        RefuseBadOptions();
        try
        {
            return ThreadWorld.Run(call.Options.Threads ?? Environment.ProcessorCount, RunAsThread)!;
        }
        catch (ThreadFailure first)
        {
            throw CallFailure.Of(first.InnerException!, first.Rank, call);
        }
    }

    T? RunAsThread(ITransport transport)
    {
        try
        {
            return call.Run(work, transport, mpi: null);
        }
        catch (Exception error) when (error is not (RankFailedException or SimulationException))
        {
            throw new ThreadFailure(error, transport.Rank);
        }
    }

    T RunOnMpi(Launch launch)
    {
        MpiWorld? world = null;
        try
        {
            world = MpiWorld.Join(launch, errand: Errand.Simulation);
            world.Transport.RefuseMixedBuilds(models);
            world.SurveyHosts();
            return RunAsRank(world);
        }
        catch (Exception error) when (error is LaunchException or OutOfStepException or AgreedFailureException)
        {
            throw CallFailure.Of(error, launch.Rank, call);
        }
        catch (TransportException failure) when (world is not null)
        {
            // Over a broken link the ranks cannot agree on anything.
            world.Abort(failure);
            throw;
        }
        finally
        {
            world?.Leave();
        }
    }

    T RunAsRank(MpiWorld world)
    {
        var transport = new RecoverableTransport(world.Transport);
        Exception? own = null;
        try
        {
            call.RefuseUnlikeCalls(transport);
            RefuseBadOptions();
            if (call.Options.Threads is not null)
            {
                throw new SimulationInputException(
                    "Threads does not apply under a launcher, which sets the number of ranks itself.");
            }

            // A broadcast ends with a barrier, so no rank leaves while another can still fail.
            T? onRoot = call.Run(work, transport, world);
            byte[] json = transport.Broadcast(onRoot?.ToJson() ?? []);
            return onRoot ?? JsonSerializer.Deserialize<T>(json, ResultReader.Options)!;
        }
        catch (Exception error) when (error is not TransportException)
        {
            if (error is not RankFailedException) own = error;
        }

        transport.GiveUp();
        throw CallFailure.Agree(own, world.Transport, call);
    }

    void RefuseBadOptions()
    {
        if (call.Options.Problem is { } problem) throw new SimulationInputException(problem);
    }

    /// <summary>Carries a failure out of its thread, so that of several only the first is looked into.</summary>
    sealed class ThreadFailure(Exception cause, int rank) : Exception(cause.Message, cause)
    {
        public int Rank => rank;
    }
}
