namespace CrrScheduler.Clearing.Numerics;

internal static class Work
{
    /// <summary>
    /// Does each numbered item once, on up to so many threads, and tells it which thread it is on so that it can borrow
    /// that thread's scratch space. No item may depend on another, and so no result depends on the threads.
    /// </summary>
    public static void Share(int items, int threads, Action<int, int> work)
    {
        var taken = -1;
        if (Math.Min(items, threads) <= 1)
            Take(0);
        else
            Parallel.For(0, threads, Take);

        void Take(int thread)
        {
            for (int item; (item = Interlocked.Increment(ref taken)) < items; )
                work(item, thread);
        }
    }
}
