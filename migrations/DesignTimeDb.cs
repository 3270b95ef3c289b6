using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;

namespace CrrScheduler.Migrations;

/// <summary>Lets <c>dotnet ef migrations add</c> build the model. It never connects.</summary>
internal sealed class DesignTimeDb : IDesignTimeDbContextFactory<CrrDb>
{
    public CrrDb CreateDbContext(string[] args)
    {
        var options = new DbContextOptionsBuilder<CrrDb>();
        CrrDb.Configure(options, "Host=localhost");
        return new CrrDb(options.Options);
    }
}
