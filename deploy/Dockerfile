# One image for every service. Build it from the repository's root.
FROM python:3.13-slim AS build
RUN python -m venv /opt/rinf
WORKDIR /source
COPY . .
RUN /opt/rinf/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.13-slim
RUN useradd --uid 10001 --create-home rinf
COPY --from=build /opt/rinf /opt/rinf
ENV PATH=/opt/rinf/bin:$PATH PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/rinf
EXPOSE 8000
ENTRYPOINT ["rinf"]
CMD ["--help"]
