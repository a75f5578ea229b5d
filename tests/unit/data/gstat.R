# Records what gstat makes of the inputs of test_kriging_gstat.c. In this folder:
#     Rscript gstat.R > gstat.txt
suppressMessages(library(gstat))
model <- vgm(psill = 1, model = "Pen", range = 128)

predict_at <- function(points, places, base, neighbours = Inf) {
    krige(z ~ 1, ~ x + y, points, places, model, beta = base, nmax = neighbours,
          debug.level = 0)$var1.pred
}

# The Park-Miller generator, which is exact in doubles and in C alike.
state <- 1
draw <- function(count, limit) {
    vapply(seq_len(count), function(i) (state <<- (state * 16807) %% 2147483647) %% limit, 0)
}

# The real ground: the first 342 by 342 nodes, 3 m apart. The points are the first 10,000 distinct
# nodes drawn, and errors are measured at every second node.
archive <- unz("/usr/share/matplotlib/mpl-data/sample_data/jacksboro_fault_dem.npz",
               "elevation.npy", "rb")
invisible(readBin(archive, "raw", 80))
ground <- matrix(readBin(archive, "integer", 403 * 344, size = 2, endian = "little"), 403)
close(archive)
nodes_at <- function(i, j) data.frame(x = 3 * i, y = 3 * j, z = ground[cbind(i + 1, j + 1)])
drawn <- head(unique(draw(11000, 342 * 342)), 10000)
points <- nodes_at(drawn %% 342, drawn %/% 342)
truth <- with(expand.grid(i = seq(0, 341, 2), j = seq(0, 341, 2)), nodes_at(i, j))
cat(sprintf("# gstat %s, by gstat.R\n", packageVersion("gstat")))
for (base in c(0, 550))
    cat(sprintf("rmse %g %.6f\n", base,
                sqrt(mean((predict_at(points, truth, base, 32) - truth$z)^2))))

# A sparse scene, kriged as one system around a base of 10.
points <- data.frame(x = draw(24, 300) - 150, y = draw(24, 300) - 150, z = draw(24, 36))
places <- data.frame(x = draw(60, 400) - 199.5, y = draw(60, 400) - 199.75)
cat(sprintf("point %g %g %g\n", points$x, points$y, points$z), sep = "")
cat(sprintf("height %g %g %.9f\n", places$x, places$y, predict_at(points, places, 10)), sep = "")
