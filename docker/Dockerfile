# Build from the repository's root: docker build -f docker/Dockerfile .
FROM python:3.12-slim

RUN useradd --create-home --uid 1000 whyrank && install -d -o whyrank /data
COPY pyproject.toml constraints.txt README.md /source/
COPY whyrank /source/whyrank
RUN pip install --no-cache-dir --constraint /source/constraints.txt "/source[demo]" && rm -r /source

USER whyrank
ENV WHYRANK_HOME=/data NUMBA_CACHE_DIR=/data/kernels
VOLUME /data
EXPOSE 8765
# Not /api/ready: a new container has no graph yet, and no restart mends an outage of Neo4j.
HEALTHCHECK --interval=15s --start-period=30s CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8765/api/health', timeout=5)"]
ENTRYPOINT ["whyrank"]
CMD ["serve", "--host", "0.0.0.0"]
